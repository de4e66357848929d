"""The judge's fast way against its plain way, on traffic with all that interrupts a stretch.

AISDUCK_SWEEP=200 runs the first 200 seeds.
"""

import os
from collections import Counter

import numpy as np
import pyarrow as pa
import pytest

from aisduck import Database, Reporter, Settings
from aisduck.engine.scratch import scratch
from aisduck.engine.space import Space
from aisduck.pipeline import timeline
from aisduck.pipeline.workshop import local_workshop, make_vessels
from aisduck.timeline.steps import JUDGED
from tests.pipeline.fleets import fleet
from tests.support import store

# Either side of a block of reports, of one of DuckDB's chunks, and of a chunk of the judge's.
SIZES = [4096, 33, 2049, 1, 64, 700, 20_001, 2, 6143, 31, 45_000]
QUICK = [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, len(SIZES)))]
SEEDS = range(int(os.environ.get("AISDUCK_SWEEP", 0))) or QUICK
INTERRUPTIONS = ("companions", "repeats", "false_zeros", "derived", "spikes")


def files(seed):
    """The positions of three receivers. Each ship has flaws of its own."""
    rng = np.random.default_rng(seed)
    size = SIZES[seed % len(SIZES)]
    n_ships = min(size, 12) if seed == 0 else int(rng.integers(1, min(size, 12) + 1))
    table = fleet(rng, size, n_ships, flaws=0.02).sort_by(
        [("mmsi", "ascending"), ("ts", "ascending")]
    )
    rows = {name: table[name].to_numpy().copy() for name in table.column_names}
    n, flaw = len(table), (rows["mmsi"] + seed) % 6
    receiver = rng.integers(3, size=n)

    def some(kind, share):
        return np.flatnonzero(((flaw == kind) | (kind is None)) & (rng.random(n) < share))

    # Noise of about the size at which a leg stops being calm, and false runs.
    rows["lat"] += rng.normal(0, 1, n) * rng.choice([0, 4e-5, 1e-4], 7)[rows["mmsi"] % 7]
    blips = some(None, 0.05)
    rows["lat"][blips] += rng.choice([2e-4, 3e-4, 4e-3], len(blips))
    stale = some(None, 0.02)
    for name in ("lat", "lon"):
        rows[name][stale] = rows[name][np.maximum(stale - 1, 0)]
    rows["sog"][(flaw == 1) & (receiver > 0)] = 0
    rows["sog"][some(2, 0.9)] = np.nan
    binned = (flaw == 3) & (receiver == 0)
    rows["ts"][binned] = rows["ts"][binned].astype("datetime64[m]")
    rows["ts"][flaw == 4] += rng.integers(1_000_000, size=n)[flaw == 4]
    rows["msg_type"] = np.where((flaw == 5) & (np.arange(n) // 200 % 2 == 0), 27, 1)
    rows["heading"], rows["nav_status"] = rng.integers(360, size=n), rng.integers(6, size=n)
    table = pa.table({name: pa.array(each, from_pandas=True) for name, each in rows.items()})
    return [table.filter(receiver == k) for k in range(3)]


def judged(con, settings, **way):
    with (
        scratch(con, settings) as top,
        local_workshop(top, make_vessels(top), Reporter(), **way) as shop,
    ):
        if not way.get("will_judge"):
            timeline.judge(shop.fleet, shop.traits)
        queries = {name: f"from {shop.ref(name)} order by all" for name in JUDGED}
        return {name: con.execute(query).fetchall() for name, query in queries.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_stretches_give_what_sorting_gives(monkeypatch, seed):
    found, segments, define = Counter(), {True: [], False: []}, Space.define

    def counting(self, kind, name, query):
        define(self, kind, name, query)
        if name in INTERRUPTIONS:
            found[name] += self.count(name)
        # Most segments are joined up again, so a missed one seldom shows in the result.
        if name == "all_segments":
            listed = f"select mmsi, chunk_no, row_no, n_reports from {self.ref(name)}"
            segments[self.is_presorted] += self.con.execute(listed).fetchall()

    monkeypatch.setattr(Space, "define", counting)
    parts = files(seed)
    with Database(":memory:", threads=1 + seed % 2) as database:
        for part in parts:
            store(database, part)
        north = float(np.quantile(pa.concat_tables(parts)["lat"], 0.97)) + 1e-3
        settings = Settings(bbox=None if seed % 3 else (-180, -90, 180, north))
        fast = judged(
            database.connection, settings, n_buckets=1 + seed % 2, will_judge=seed % 4 < 3
        )
        assert fast == judged(database.connection, settings, is_plain=True)
    assert sorted(segments[True]) == sorted(segments[False])
    assert fast["way" if sum(map(len, parts)) > 30 else "judge_tally"]
    if seed == 0:
        assert set(+found) == set(INTERRUPTIONS) and fast["shared_vessels"]
