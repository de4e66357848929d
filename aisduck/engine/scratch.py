"""Room to work beside a database, which a read-only connection has too."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from uuid import uuid4

import duckdb

from aisduck.engine.connection import Connection, scalar, setting
from aisduck.engine.space import Space
from aisduck.engine.store.schema import of_files, stored_name
from aisduck.engine.templates import identifier, render
from aisduck.settings import Settings


@contextmanager
def scratch(
    con: Connection, settings: Settings, files: Collection[int] | None = None
) -> Iterator[Space]:
    """A space in memory, which spills to disk at the memory limit.

    It has the stored inputs in it: all, or those of `files`.
    """
    catalog = f"scratch_{uuid4().hex[:8]}"
    con.execute(f"attach ':memory:' as {catalog} (read_write)")
    try:
        top = Space(con, f"{catalog}.main", settings, max_rows=0)
        for name in ("positions", "static_reports", "files", "file_vessels"):
            table = stored(con, name)
            top.define("view", name, f"from {table}" if files is None else of_files(table, files))
        with setting(con, "preserve_insertion_order", True):
            yield top
    finally:
        with suppress(duckdb.Error):
            con.execute(f"detach {catalog}")


def stored(con: Connection, name: str) -> str:
    """The full name of one of the file's own tables, good inside scratch space too."""
    return f"{identifier(scalar(con, 'select current_database()'))}.{stored_name(name)}"


def create_like(space: Space, name: str) -> None:
    """Make an empty table in the shape of a stored one, which an older file need not have."""
    columns = render(f"schema/{name}").partition(f"{name} (")[2]
    space.con.execute(f"create or replace table {space.ref(name)} ({columns}")
