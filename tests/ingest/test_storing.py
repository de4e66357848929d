import numpy as np
import pyarrow as pa

from aisduck.engine.connection import transaction
from aisduck.ingest.read import Batch
from aisduck.ingest.rows import POSITIONS, TIME, table_of
from aisduck.ingest.storing import store_batches


def test_stored_batches_are_not_held_until_the_commit(store):
    def batches():
        for _ in range(10):
            numbers = pa.array(np.ones(100_000, np.int64))
            yield Batch(
                "positions", table_of(POSITIONS, {"mmsi": numbers, "ts": numbers.cast(TIME)})
            )

    before = pa.total_allocated_bytes()
    with transaction(store.con):
        store_batches(store.con, 1, batches())
        assert pa.total_allocated_bytes() - before < 1_000_000
    assert store.rows("select count(*) from positions") == [(1_000_000,)]
