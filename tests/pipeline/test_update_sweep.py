"""Updates against full builds with the same thresholds, on seeded archives of many days.

AISDUCK_SWEEP=200 runs the first 200 seeds, on larger archives.
"""

import os
import random
from datetime import timedelta

import pytest

from aisduck import Database, Reporter, Settings
from aisduck.pipeline import redraw
from aisduck.pipeline.builder import build
from aisduck.thresholds.limits import Limits
from tests.answers.support import box, line, write_zones
from tests.pipeline.archives import archive, deliveries
from tests.support import RESULTS, results, store

OPTIONS = [
    {},
    {"method": "continuity"},
    {"method": "zhao", "bbox": (7.5, 53.9, 8.08, 54.4)},
    {"method": "continuity", "min_sog": 0},
    {"method": "guo", "stop_duration": 300},
    {"method": "continuity", "max_gap": 200, "tracks_only": True},
    {"method": "none", "stop_max_gap": 3000},
]
TABLES = (*RESULTS, *(f"aisduck_work.{name}" for name in ("halts", "judge_tally", "handovers")))
LONG = [(seed, 10, 8, 4) for seed in range(int(os.environ.get("AISDUCK_SWEEP", 0)))]
QUICK = [(0, 6, 6, 3), (1, 6, 6, 2)]
ZONES = {
    "pier": box(7.99, 53.99, 8.01, 54.0),
    "bay": box(8.05, 54.02, 8.2, 54.1),
    "fairway": line((7.9, 54.06), (8.1, 54.08)),
    "quay": line((8.0, 54.12), (8.04, 54.12)),
}
RULES = {"distance": 1500, "port_distance": 1500, "rendezvous_distance": 3000}


@pytest.fixture
def seams(monkeypatch):
    """The kinds of seam from which vessels were redrawn."""
    kinds, keep = [], redraw._keep

    def spy(fleet, top, splices):
        keep(fleet, top, splices)
        query = f"select kind from {top.ref('held')} where kind is not null"
        kinds.extend(kind for (kind,) in top.con.execute(query).fetchall())

    monkeypatch.setattr(redraw, "_keep", spy)
    return kinds


def feed(tmp_path, parts, settings, zones=None, has_sog=True, **resources):
    """Update part by part. Returns the results, which a full build of all must give too."""
    with Database(":memory:", **resources) as database:
        con = database.connection
        for n, part in enumerate(parts):
            store(database, part, has_sog=has_sog)
            assert database.extend().built.is_incremental if n else database.build(settings)
            if zones and not n and not settings.tracks_only:
                database.add_zones(write_zones(tmp_path / "zones.geojson", **zones))
                database.find_encounters(rendezvous_duration=1800, **RULES)
        updated = results(database, TABLES)
        build(con, settings, Limits.stored(con), Reporter())
        assert not database.summary().built.is_incremental
        assert updated == results(database, TABLES)
    return updated


@pytest.mark.parametrize(("seed", "n_vessels", "days", "n_parts"), LONG or QUICK)
def test_updates_equal_a_full_build(tmp_path, seams, seed, n_vessels, days, n_parts):
    parts = deliveries(seed, archive(seed, n_vessels, days), n_parts)
    settings = Settings(**OPTIONS[seed % len(OPTIONS)])
    found = feed(tmp_path, parts, settings, ZONES, threads=1 + seed % 3)
    assert seams
    if not settings.tracks_only:
        empty = {name for name in RESULTS if not found[name]} - {"thresholds"}
        # `none` cuts nowhere, so it leaves no report alone.
        assert empty == ({"outliers"} if settings.method == "none" else set())


@pytest.mark.parametrize(
    "options",
    [OPTIONS[2], OPTIONS[4], OPTIONS[6], pytest.param(OPTIONS[5], marks=pytest.mark.slow)],
)
def test_the_tracks_of_the_other_methods(tmp_path, options):
    parts = deliveries(3, archive(3, 3, 4, steps=[180]), 2)
    assert feed(tmp_path, parts, Settings(**options | {"tracks_only": True}))["tracks"]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["alpha", "continuity"])
@pytest.mark.parametrize(("name", "has_sog"), [("satellite", True), ("ny_ferries", False)])
def test_real_traffic(corpus, tmp_path, seams, name, has_sog, method):
    with Database(":memory:") as database:
        database.load(corpus / "long" / f"{name}.csv.gz")
        rows = database.query("select * exclude (file_id) from positions order by ts").to_pylist()
    # Midnight falls elsewhere for each.
    shift = timedelta(hours=random.Random(name + method).randrange(24))
    parts = deliveries(1, [row | {"ts": row["ts"] + shift} for row in rows], 4)
    zones = {"bay": box(-74.08, 40.63, -74.03, 40.68), "gate": line((-74.1, 40.69), (-74.0, 40.69))}
    found = feed(tmp_path, parts, Settings(method=method), zones, has_sog)
    assert seams and found["encounters"]
