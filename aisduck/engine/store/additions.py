"""Finds what a user has added to, or removed from, the tables that a build replaces."""

from collections.abc import Iterable

from aisduck.engine.connection import Connection
from aisduck.engine.store.schema import column_names, stored_name
from aisduck.engine.templates import render


def additions(con: Connection, tables: Iterable[str]) -> list[str]:
    """Each index, key and column on these tables that aisduck did not make, in words."""
    ours = {stored_name(table): column_names(table) for table in tables}
    return [
        f"the {kind} {name} of {table.removeprefix('main.')}"
        for table, kind, name in con.execute(render("plumbing/publish/table_parts")).fetchall()
        if table in ours and not (kind == "column" and name in ours[table])
    ]


def removals(con: Connection, tables: Iterable[str]) -> list[str]:
    """Each of these tables, and each of their columns, that the file lacks, in words."""
    parts = con.execute(render("plumbing/publish/table_parts")).fetchall()
    missing = []
    for table in tables:
        found = {name for of, kind, name in parts if (of, kind) == (stored_name(table), "column")}
        lacking = [f"column {table}.{name}" for name in column_names(table) if name not in found]
        missing += lacking if found else [f"table {table}"]
    return missing
