"""Renders the SQL templates in sql/."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path

import jinja2

from aisduck.engine.compiled import users_cache

WORK_SCHEMA = "aisduck_work"

_PACKAGE = Path(__file__).parents[1]
# A wheel holds sql/ inside the package; a checkout holds it beside.
SQL_DIR = _PACKAGE / "sql" if (_PACKAGE / "sql").is_dir() else _PACKAGE.parent / "sql"


def literal(value: object) -> str:
    """The SQL literal for a value: the one way that users' values enter SQL text."""
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return f"({value})" if value < 0 else str(value)
    if isinstance(value, float):
        return f"'{float(value)!r}'::double"
    if isinstance(value, datetime):
        return f"timestamp '{value.isoformat(sep=' ')}'"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, str | Path):
        parts = ["'" + part.replace("'", "''") + "'" for part in str(value).split("\0")]
        return parts[0] if len(parts) == 1 else f"({' || chr(0) || '.join(parts)})"
    raise TypeError(f"no SQL literal for {value!r}")


def identifier(name: str) -> str:
    """The quoted SQL name of a table or column."""
    return '"' + name.replace('"', '""') + '"'


FILTERS = {"literal": literal, "identifier": identifier}


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(SQL_DIR),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        auto_reload=False,
        bytecode_cache=users_cache(Path(__file__)),
    )
    environment.filters.update(FILTERS)
    return environment


def values_query(types: Mapping[str, str], rows: Sequence[Sequence[object]]) -> str:
    """The query that gives a few rows, or none, in columns of these names and types."""
    listed = (f"({', '.join(map(literal, row))})" for row in rows or [[None] * len(types)])
    columns = ", ".join(f"{name}::{kind} as {name}" for name, kind in types.items())
    given = f"(values {', '.join(listed)}) as given ({', '.join(types)})"
    return f"select {columns} from {given} limit {len(rows)}"


@cache
def exists(template: str) -> bool:
    """Whether there is a file sql/`template`.sql."""
    return (SQL_DIR / f"{template}.sql").is_file()


def render(template: str, /, ref: Callable[[str], str] = str, **values: object) -> str:
    """The statement in sql/`template`.sql.

    A template names its inputs with `ref('name')`, so that the same text can define a public
    view and run on one bucket of vessels. By default a name stands for itself.
    """
    return _environment().get_template(f"{template}.sql").render(ref=ref, **values)
