"""Finds what a user has added to the tables that a build replaces."""

from collections.abc import Iterable

from aisduck.store.engine import Connection
from aisduck.store.schema import column_names, stored_name
from aisduck.templates import render


def additions(con: Connection, tables: Iterable[str]) -> list[str]:
    """Each index, key and column on these tables that aisduck did not make, in words."""
    ours = {stored_name(table): column_names(table) for table in tables}
    return [
        f"the {kind} {name} of {table.removeprefix('main.')}"
        for table, kind, name in con.execute(render("info/table_parts")).fetchall()
        if table in ours and not (kind == "column" and name in ours[table])
    ]
