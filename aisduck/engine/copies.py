"""Finds the files that a user's `copy ... to` statements would write."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import Any

import duckdb

from aisduck.engine.connection import Connection

_BARE_NAME = re.compile(r"\w+(?:\.\w+)*")
_QUOTED_NAME = re.compile(r'"((?:[^"]|"")*)"')
_OVERWRITE = re.compile(r'"?overwrite(_or_ignore)?\b', re.IGNORECASE)
_PARAMETER = re.compile(r"\?(\d*)|\$(\w+)\b(?!\$)")


def copy_targets(con: Connection, sql: str, parameters: Any = None) -> Iterator[tuple[str, bool]]:
    """Each target that can be known beforehand, and whether an `overwrite` option follows."""
    # With one byte a character, the tokens' positions are indices whichever DuckDB counts.
    starts = [start for start, _ in duckdb.tokenize(re.sub(r"[^\x00-\x7f]", "x", sql))]
    # A parameter's name is a token apart from its `$`.
    names = {start + 1 for start in starts if sql[start] == "$"}
    starts = [start for start in starts if start not in names]
    tokens = [sql[start:end] for start, end in pairwise([*starts, len(sql)])]
    depth, is_copy = 0, False
    for n, token in enumerate(tokens):
        depth += _nesting(token)
        if n == 0 or re.match(r";|analy[sz]e\b", tokens[n - 1], re.IGNORECASE):
            is_copy = bool(re.match(r"copy\b", token, re.IGNORECASE))
        elif depth == 0 and is_copy and re.match(r"to\b", token, re.IGNORECASE):
            rest = list(takewhile(lambda each: not each.startswith(";"), tokens[n + 1 :]))
            is_overwriting = any(_OVERWRITE.match(each) for each in rest[1:])
            # What is wrong with a statement is for its own run to say.
            with suppress(duckdb.Error):
                yield from ((each, is_overwriting) for each in _targets(con, rest, parameters))


def _nesting(token: str) -> int:
    return token.startswith("(") - token.startswith(")")


def _targets(con: Connection, tokens: list[str], parameters: Any) -> list[str]:
    """The values of the name, string, parameter or expression in brackets that comes first."""
    text = "".join(tokens)
    if quoted := _QUOTED_NAME.match(text):
        return [quoted[1].replace('""', '"')]
    if (bare := _BARE_NAME.match(text)) and not text.lower().startswith("e'"):
        return [bare[0]]
    depth, expression, names = 0, "", []
    for token in tokens:
        if marker := _PARAMETER.match(token):
            names.append((marker[1] or marker[2] or "").lower())
        depth, expression = depth + _nesting(token), expression + ("? " if marker else token)
        if depth == 0:
            break
    # A failure in a cursor of its own leaves the user's transaction whole.
    with con.cursor() as own:
        return [
            str(own.execute(f"select {expression}", values).fetchall()[0][0])
            for values in _bindings(names, parameters)
        ]


def _bindings(names: list[str], parameters: Any) -> list[list[Any]]:
    """The values that parameters of these names may get. A bare `?` has the name ""."""
    if not names or parameters is None:
        return [[]]
    pairs = parameters.items() if isinstance(parameters, Mapping) else enumerate(parameters, 1)
    given = {str(name).lower(): value for name, value in pairs}
    if all(names):
        return [[given.get(name) for name in names]]
    # DuckDB does not number a statement's `?` from left to right, so try each place.
    values = list(given.values())
    return [values[n : n + len(names)] for n in range(len(values) - len(names) + 1)]
