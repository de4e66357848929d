"""Divides the stored positions into buckets that fit in memory."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from aisduck.engine.connection import Connection, memory_bytes, thread_count
from aisduck.engine.parquet import parquet_query
from aisduck.engine.templates import render

# What a position costs at the peak of a bucket's steps, with room to spare.
BYTES_PER_ROW = 700
_MAX_ROWS = 3_000_000
_MIN_ROWS = 50_000
_MIN_BYTES_PER_WORKER = 150 * 2**20
# With more buckets than this for each worker, one pass that files the rows beats a scan for each.
_MAX_SCANS = 3


@dataclass(frozen=True)
class Plan:
    """Bucket n holds the MMSIs from `firsts[n]` to `lasts[n]`, with `sizes[n]` positions."""

    firsts: list[int]
    lasts: list[int]
    sizes: list[int]
    max_rows: int
    n_workers: int


def plan(con: Connection, sizes: str, n_buckets: int | None = None) -> Plan:
    """Ranges of MMSIs of about equal size. `sizes` is a relation of (mmsi, n_positions)."""
    memory = memory_bytes(con)
    n_workers = max(1, min(thread_count(con), memory // _MIN_BYTES_PER_WORKER))
    max_rows = max(_MIN_ROWS, min(_MAX_ROWS, memory // n_workers // BYTES_PER_ROW))
    query = f"select mmsi, n_positions from {sizes} where n_positions > 0 order by mmsi"
    mmsi, n = map(np.asarray, con.execute(query).fetchnumpy().values())
    total = int(n.sum())
    if not total:
        return Plan([0], [0], [0], max_rows, 1)
    if n_buckets is None:
        rounds = math.ceil(total / max_rows / n_workers)
        n_buckets = min(rounds * n_workers, math.ceil(total / _MIN_ROWS))
    # A vessel goes where its middle row falls, so an outsized one gets a bucket nearly to itself.
    bucket = (np.cumsum(n) - n / 2) * n_buckets // total
    starts = np.flatnonzero(np.diff(bucket, prepend=-1))
    ends = np.append(starts[1:], len(mmsi)) - 1
    counts = np.add.reduceat(n, starts).tolist()
    return Plan(mmsi[starts].tolist(), mmsi[ends].tolist(), counts, max_rows, n_workers)


def bucket_queries(con: Connection, positions: str, layout: Plan, folder: Path) -> list[str]:
    """For each bucket, the query that gives its rows of `positions`. May write in `folder`."""
    ranges = list(zip(layout.firsts, layout.lasts, strict=True))
    if len(ranges) <= _MAX_SCANS * layout.n_workers or sum(layout.sizes) < 8 * layout.max_rows:
        return [f"from {positions} where mmsi between {a} and {b}" for a, b in ranges]
    folder.mkdir(parents=True, exist_ok=True)
    con.execute(
        render(
            "plumbing/buckets/file_by_bucket",
            lambda _: positions,
            firsts=layout.firsts,
            folder=folder,
        )
    )
    parts = [sorted((folder / f"bucket={n}").glob("*.parquet")) for n in range(len(ranges))]
    return [parquet_query(files) if files else f"from {positions} limit 0" for files in parts]
