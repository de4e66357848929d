"""`aisduck sql`."""

import csv
import json
import shutil
import sys
from collections.abc import Iterator
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, command, reading
from aisduck.engine.spreadsheet import as_text

if TYPE_CHECKING:
    from duckdb import DuckDBPyRelation

_TABLE_ROWS = 100


class Format(StrEnum):
    """How rows are printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


Formats = Annotated[
    Format,
    typer.Option(
        "--format",
        metavar="table|csv|json",
        help=f"A table shows up to {_TABLE_ROWS} rows, and no whole shapes. The others show all.",
    ),
]


@command()
def sql(
    query: Annotated[str, typer.Argument(metavar="QUERY", help="SQL; - reads standard input.")],
    db: Db = DEFAULT_DB,
    form: Formats = Format.TABLE,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Run a query, read-only, with spatial functions loaded."""
    with reading(db, threads, memory_limit) as database:
        rows = database.sql(sys.stdin.read() if query == "-" else query)
        if rows is not None:
            print_rows(rows, Format.JSON if as_json else form)


def print_rows(rows: "DuckDBPyRelation", form: Format) -> None:
    """Print a query's result. CSV and JSON stream, so any number of rows will do."""
    if form is Format.TABLE:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000
        _with_short_geometries(rows).show(max_rows=_TABLE_ROWS, max_width=width)
    elif form is Format.CSV:
        _print_csv(rows)
    else:
        _print_json(rows)


def _with_short_geometries(rows: "DuckDBPyRelation") -> "DuckDBPyRelation":
    """A point stays as it is. Any other shape becomes its kind and its number of points."""
    from aisduck.engine.templates import identifier  # noqa: PLC0415

    if all(kind.id != "geometry" for kind in rows.types):
        return rows
    columns = []
    for n, (name, kind) in enumerate(zip(rows.columns, rows.types, strict=True), 1):
        value, text = f"#{n}", f"#{n}::varchar"
        if kind.id == "geometry":
            count = f"strlen({text}) - strlen(replace({text}, ',', '')) + 1"
            short = f"split_part({text}, ' (', 1) || format(' ({{:,}} points)', {count})"
            value = f"if(contains({text}, ','), {short}, {text})"
        columns.append(f"{value} as {identifier(name)}")
    return rows.project(", ".join(columns))


def _print_csv(rows: "DuckDBPyRelation") -> None:
    texts = [
        as_text(f"#{n}::varchar") if kind.id in ("varchar", "enum") else f"#{n}::varchar"
        for n, kind in enumerate(rows.types, 1)
    ]
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(rows.columns)
    writer.writerows(_stream(rows.project(", ".join(texts))))


def _print_json(rows: "DuckDBPyRelation") -> None:
    values = [
        # JSON has no NaN or infinity.
        f"to_json(case when isfinite(#{n}) then #{n} end)"
        if kind.id in ("double", "float")
        else f"to_json(#{n})"
        for n, kind in enumerate(rows.types, 1)
    ]
    keys = [json.dumps(name, ensure_ascii=False) for name in rows.columns]
    opening = "["
    for row in _stream(rows.project(", ".join(values))):
        members = (f"{key}: {value or 'null'}" for key, value in zip(keys, row, strict=True))
        print(f"{opening}\n  {{{', '.join(members)}}}", end="")
        opening = ","
    print("[]" if opening == "[" else "\n]")


def _stream(rows: "DuckDBPyRelation") -> Iterator[tuple[Any, ...]]:
    for batch in rows.to_arrow_reader(10_000):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
