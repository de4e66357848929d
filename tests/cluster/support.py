"""Small tasks for a fleet, which workers can import, and looks at the workers."""

import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

from aisduck.cluster.host import host_of
from aisduck.engine.connection import scalar

ROWS = 1_000_000


def note(log, bucket):
    """Keep the table `mine`, and leave a mark for each time this is done."""
    bucket.define("table", "mine", f"select mmsi from {bucket.ref('positions')}")
    with log.open("a") as file:
        file.write("x")
    return Counter()


def double(bucket):
    """Done twice, this gives other rows."""
    bucket.con.execute(f"insert into {bucket.ref('mine')} from {bucket.ref('mine')}")
    return Counter()


def count(bucket):
    return bucket.count("mine")


def fail(bucket):
    double(bucket)
    raise ValueError("asked to fail")


def fill(bucket):
    """Keep 16 MB."""
    bucket.define("table", "mine", f"select range as a, hash(range) as b from range({ROWS})")
    return Counter()


def total(bucket):
    return scalar(bucket.con, f"select sum(a) from {bucket.ref('mine')}")


def is_aligned(array, bucket):
    return array.flags.aligned


def held(dask_worker):
    """The bytes that a worker's DuckDB has in memory, or None if it is closed; and its files."""
    host = host_of(dask_worker)
    with host._lock:
        query = "select sum(memory_usage_bytes) from duckdb_memory()"
        n_bytes = host._con and scalar(host._con, query)
    return n_bytes, [str(path) for path in Path(dask_worker.local_directory).glob("aisduck*")]


@contextmanager
def paused(client):
    """Inside, Dask takes every worker to be short of memory."""

    def pause_above(fraction, dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = fraction

    client.run(pause_above, 1e-6)
    try:
        yield
    finally:
        client.run(pause_above, 0.8)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def wait_until_empty(client):
    wait_until(lambda: all(found == (None, []) for found in client.run(held).values()))
    wait_until(
        lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
    )
