"""Writes a file's batches to the tables, a few large inserts at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pyarrow as pa

from aisduck.engine.connection import Connection, thread_count
from aisduck.engine.templates import render
from aisduck.ingest.read import Batch, in_order

ROW_TABLES = ("positions", "static_reports", "rejects")

# DuckDB compresses whole row groups of 122,880 rows straight to disk, each on its own thread.
_ROW_GROUP = 122_880
_MOST_GROUPS = 8


class _Loan:
    """Rows that can be taken back. DuckDB holds what is registered until the transaction ends."""

    def __init__(self, rows: pa.Table) -> None:
        self.rows = rows

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.rows.__arrow_c_stream__(requested_schema)


def store_batches(con: Connection, file_id: int, batches: Iterable[Batch]) -> None:
    """Fill positions, static_reports, rejects and file_vessels. Needs a transaction."""
    con.execute(render("plumbing/ingest/staging", name="incoming_statics", table="static_reports"))
    _insert_all(con, file_id, batches, {"static_reports": "incoming_statics"})
    con.execute(render("plumbing/ingest/fold_statics"))
    con.execute(render("plumbing/ingest/add_file_vessels", file_id=file_id))


def stage_batches(con: Connection, file_id: int, batches: Iterable[Batch], prefix: str) -> None:
    """Fill temporary tables, whose names are those of the real ones after `prefix`."""
    targets = {table: f"{prefix}_{table}" for table in ROW_TABLES}
    for table, name in targets.items():
        con.execute(render("plumbing/ingest/staging", name=name, table=table))
    _insert_all(con, file_id, batches, targets)


def _insert_all(
    con: Connection, file_id: int, batches: Iterable[Batch], targets: Mapping[str, str]
) -> None:
    # One insert runs while the next is being read.
    threads = thread_count(con)
    ahead, gathered = min(threads - 1, 1), _gathered(batches, min(threads, _MOST_GROUPS))
    with ThreadPoolExecutor(1, "aisduck-store") as pool:
        for _ in in_order(pool, partial(_insert, con, file_id, targets), gathered, ahead):
            pass


def _gathered(batches: Iterable[Batch], groups: int) -> Iterator[Batch]:
    sizes = {"positions": groups * _ROW_GROUP, "rejects": _ROW_GROUP // 2, "static_reports": 1}
    held: dict[str, list[pa.Table]] = defaultdict(list)
    for name, rows in batches:
        held[name].append(rows)
        if sum(map(len, held[name])) >= sizes[name]:
            table = pa.concat_tables(held[name])
            size = len(table) - len(table) % sizes[name]
            held[name] = [table.slice(size)]
            yield Batch(name, table.slice(0, size))
    for name, tables in held.items():
        if any(map(len, tables)):
            yield Batch(name, pa.concat_tables(tables))


def _insert(con: Connection, file_id: int, targets: Mapping[str, str], batch: Batch) -> None:
    starts = range(0, len(batch.rows), _ROW_GROUP)
    groups = [batch.rows.slice(start, _ROW_GROUP).combine_chunks() for start in starts]
    target = targets.get(batch.table, batch.table)
    loan = _Loan(pa.concat_tables(groups))
    con.register("incoming", loan)
    con.execute(render("plumbing/ingest/add_rows", table=target, file_id=file_id))
    con.unregister("incoming")
    del loan.rows
