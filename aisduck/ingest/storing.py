"""Writes a file's batches to the tables, a few large inserts at a time."""

from collections import defaultdict
from collections.abc import Iterable

import pyarrow as pa

from aisduck.ingest.read import Batch
from aisduck.store.engine import Connection
from aisduck.templates import render

# DuckDB compresses whole row groups of 122,880 rows straight to disk, each on its own thread.
_ROW_GROUP = 122_880
_INSERT_ROWS = {"positions": 4 * _ROW_GROUP, "rejects": _ROW_GROUP // 2, "static_reports": 1}


def store_batches(con: Connection, file_id: int, batches: Iterable[Batch]) -> None:
    """Fill positions, static_reports, rejects and file_vessels. Needs a transaction."""
    con.execute(render("ingest/incoming_statics"))
    held: dict[str, list[pa.Table]] = defaultdict(list)
    for name, rows in batches:
        held[name].append(rows)
        if sum(map(len, held[name])) >= _INSERT_ROWS[name]:
            table = pa.concat_tables(held[name])
            size = len(table) - len(table) % _INSERT_ROWS[name]
            held[name] = [table.slice(size)]
            _insert(con, name, table.slice(0, size), file_id)
    for name, tables in held.items():
        _insert(con, name, pa.concat_tables(tables), file_id)
    con.execute(render("ingest/fold_statics"))
    con.execute(render("ingest/add_file_vessels"), {"file_id": file_id})


def _insert(con: Connection, name: str, rows: pa.Table, file_id: int) -> None:
    if not len(rows):
        return
    target = "incoming_statics" if name == "static_reports" else name
    con.register("incoming", rows)
    con.execute(render("ingest/add_rows", table=target), {"file_id": file_id})
    con.unregister("incoming")
