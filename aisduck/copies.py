"""Finds the files that a user's `copy ... to` statements would write."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import duckdb

from aisduck.store.engine import Connection, scalar

_BARE_NAME = re.compile(r"\w+(?:\.\w+)*")
_QUOTED_NAME = re.compile(r'"((?:[^"]|"")*)"')


def copy_targets(con: Connection, sql: str) -> Iterator[str]:
    """Each target that can be known before the statements run."""
    # With one byte a character, the tokens' positions are indices whichever DuckDB counts.
    starts = [start for start, _ in duckdb.tokenize(re.sub(r"[^\x00-\x7f]", "x", sql))]
    tokens = [sql[start:end] for start, end in pairwise([*starts, len(sql)])]
    depth, is_copy = 0, False
    for n, token in enumerate(tokens):
        depth += _nesting(token)
        if n == 0 or re.match(r";|analy[sz]e\b", tokens[n - 1], re.IGNORECASE):
            is_copy = bool(re.match(r"copy\b", token, re.IGNORECASE))
        elif depth == 0 and is_copy and re.match(r"to\b", token, re.IGNORECASE):
            # What is wrong with a statement is for its own run to say.
            with suppress(duckdb.Error):
                yield _target(con, tokens[n + 1 :])


def _nesting(token: str) -> int:
    return token.startswith("(") - token.startswith(")")


def _target(con: Connection, tokens: list[str]) -> str:
    """The value of the name, string or expression in brackets that the tokens begin with."""
    text = "".join(tokens)
    if quoted := _QUOTED_NAME.match(text):
        return quoted[1].replace('""', '"')
    if (bare := _BARE_NAME.match(text)) and not text.lower().startswith("e'"):
        return bare[0]
    depth, expression = 0, ""
    for token in tokens:
        depth, expression = depth + _nesting(token), expression + token
        if depth == 0:
            break
    # A failure in a cursor of its own leaves the user's transaction whole.
    with con.cursor() as own:
        return str(scalar(own, f"select {expression}"))
