"""Results as HTML tables, which a notebook shows in place of their `repr`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from html import escape
from typing import Any, TypeVar

from aisduck.wording.text import Count, cell

T = TypeVar("T")

_MOST_ROWS = 60
# Keeps Jupyter from reading text between dollar signs as mathematics.
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'


class Records(list[T]):
    """A list of results that shows as a table. `pandas.DataFrame(records)` takes it too."""

    def _repr_html_(self) -> str | None:
        return _records(self) if self else None


class Shown:
    """Shows a dataclass as a table of its fields, and one more for each list of records."""

    def _repr_html_(self) -> str:
        members = _members(self)
        lists = {name: value for name, value in members.items() if _is_records(value)}
        rest = [(name, _text(value, name)) for name, value in members.items() if name not in lists]
        tables = (paragraph(name) + _records(rows) for name, rows in lists.items())
        return _table((), rest, ("left", "left")) + "".join(tables)


def paragraph(text: str) -> str:
    """Plain text."""
    return f'<p {_PLAIN} style="white-space: pre-wrap">{escape(cell(text))}</p>'


def counts_table(counts: Iterable[Count]) -> str:
    """The lines of a summary."""
    rows = [(count.label, f"{count.n:,}", count.beside()) for count in counts]
    return _table((), rows, ("left", "right", "left"))


def _members(record: Any) -> dict[str, Any]:
    if is_dataclass(record):
        return {field.name: getattr(record, field.name) for field in fields(record)}
    return dict(record._asdict())


def _is_records(value: object) -> bool:
    first = value[0] if isinstance(value, list) and value else None
    return is_dataclass(first) or hasattr(first, "_asdict")


def _records(records: Sequence[Any]) -> str:
    shown = [_members(record) for record in records[:_MOST_ROWS]]
    names = list(shown[0])
    is_number = [any(isinstance(row[name], int | float) for row in shown) for name in names]
    rows = [[_text(row[name], name) for name in names] for row in shown]
    table = _table(names, rows, ["right" if each else "left" for each in is_number])
    n_more = len(records) - len(shown)
    return table + (paragraph(f"... and {n_more:,} more") if n_more else "")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], sides: Sequence[str]) -> str:
    def line(tag: str, texts: Sequence[str]) -> str:
        cells = (
            f'<{tag} style="text-align: {side}; white-space: pre-wrap">{escape(text)}</{tag}>'
            for text, side in zip(texts, sides, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head = f"<thead>{line('th', header)}</thead>" if header else ""
    return f"<table {_PLAIN}>{head}<tbody>{''.join(line('td', r) for r in rows)}</tbody></table>"


def _text(value: object, name: str) -> str:
    if isinstance(value, Mapping):
        known = {key: item for key, item in value.items() if item is not None}
        return ", ".join(f"{key} {_text(item, key)}" for key, item in known.items()) or "-"
    if isinstance(value, list):
        items = [_text(item, name) for item in value[:_MOST_ROWS]]
        return "; ".join(items + ["..."] * (len(value) > _MOST_ROWS)) or "-"
    if isinstance(value, float) and name in ("lat", "lon"):
        return f"{value:.5f}"
    is_id = name.endswith(("mmsi", "_id", "imo", "seed", "differing_vessels"))
    return f"{value:,}" if type(value) is int and not is_id else cell(value)
