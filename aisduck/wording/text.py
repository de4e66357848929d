"""Values and counts as text."""

import textwrap
from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

WIDTH = 100


class Count(NamedTuple):
    """A line of a summary. Indented labels add up to the line above them."""

    label: str
    n: int
    detail: str | Mapping[str, int] = ""

    def beside(self, space: str = " ") -> str:
        """The detail as text, with `space` between each name and its number."""
        if isinstance(self.detail, str):
            return self.detail
        return ", ".join(f"{printable(name)}{space}{n:,}" for name, n in self.detail.items())

    def __str__(self) -> str:
        start = f"{self.label:<24}{self.n:>12,}  "
        indent = " " * len(start)
        lines = textwrap.wrap(
            self.beside("\0"), WIDTH, initial_indent=start, subsequent_indent=indent
        )
        return "\n".join(lines).replace("\0", " ") or start.rstrip()


def printable(text: str) -> str:
    """Text from a file, with no control characters for the terminal to act on."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def cell(value: object) -> str:
    """A value as it is shown in a table."""
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    if isinstance(value, datetime):
        return value.isoformat(sep=" ", timespec="seconds")
    return printable(str(value))


def some(n: int, noun: str) -> str:
    """A count with its noun."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"
