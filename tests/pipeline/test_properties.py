"""What must hold for any input, on seeded untidy traffic."""

import math
import random
from collections import Counter
from itertools import groupby, pairwise

import pytest

from aisduck import Database, Reporter, Settings
from aisduck.engine import buckets
from aisduck.engine.connection import records
from aisduck.pipeline.builder import build
from aisduck.settings import METHODS
from aisduck.simulate import simulate
from aisduck.thresholds.limits import Limits
from tests.support import column, results, rows, store, traffic


def metrics(a, b):
    """The five metrics, written out again from the method."""
    gap = (b["ts"] - a["ts"]).total_seconds()
    lat1, lat2, dlon = map(math.radians, (a["lat"], b["lat"], b["lon"] - a["lon"]))
    h = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin(dlon / 2) ** 2
    distance = 2 * 6371 / 1.852 * math.asin(math.sqrt(h))
    found = {
        "gap_s": gap,
        "distance_nm": distance,
        "speed_change_kn": abs(b["sog"] - a["sog"]),
        "speed_deviation_kn": (a["sog"] + b["sog"]) / 2 - distance / gap * 3600,
    }
    if None not in (a["cog"], b["cog"]):
        found["turn_rate_deg_s"] = ((b["cog"] - a["cog"] + 180) % 360 - 180) / gap
    return found


@pytest.mark.tracks_only
@pytest.mark.parametrize(("seed", "alpha"), [(0, 0.05), (1, 0.01), (2, 0.2)])
def test_legs_in_tracks_pass_and_legs_between_tracks_fail(make, seed, alpha):
    database = make(*traffic(seed), alpha=alpha)
    limits = Limits.stored(database.connection)
    query = "from track_points join (select mmsi, length_bin_m from vessels) using (mmsi)"
    points = records(database.connection, f"{query} order by mmsi, ts")
    seen = Counter()
    for _, own in groupby(points, lambda point: point["mmsi"]):
        for a, b in pairwise(own):
            margin = min(
                min(limit.upper - value, math.inf if limit.lower is None else value - limit.lower)
                for name, value in metrics(a, b).items()
                for limit in [limits.find(name, a["length_bin_m"])]
            )
            is_inside = a["track_id"] == b["track_id"]
            assert margin > -1e-6 if is_inside else margin < 1e-6
            seen[is_inside] += 1
    assert seen[True] > 1000 and seen[False] > 50


@pytest.mark.tracks_only
@pytest.mark.parametrize("method", METHODS)
def test_the_views_agree_with_the_build_and_every_position_is_counted(make, method):
    positions, statics = traffic(3, coarse=True)
    database = make(positions, statics, method=method)
    built = database.summary().built
    query = "select reason, count(*) from filtered_positions where reason is not null group by all"
    assert dict(rows(database, query)) == built.filtered
    assert len(positions) == sum(built.filtered.values()) + built.kept
    assert built.kept == sum(built.dropped.values()) + built.track_points
    place = "select mmsi, ts, lat, lon from"
    assert rows(database, f"{place} clean_positions order by all") == rows(
        database, f"{place} track_points union all {place} outliers order by all"
    )
    query = "select count(distinct segment_id), count(*) filter (is_split) from segments"
    assert rows(database, query) == [(built.segments, built.split_points)]
    for test, n in built.split_points_by_test.items():
        assert column(database, f"select count(*) from segments where cut_{test}") == [n]
    assert rows(database, "select track_id, n_points from tracks order by all") == rows(
        database, "select track_id, count(*) from track_points group by all order by all"
    )


@pytest.mark.parametrize("method", [pytest.param("alpha", marks=pytest.mark.slow), "continuity"])
def test_row_order_files_threads_and_buckets_change_nothing(make, tmp_path, method):
    positions, statics = traffic(4, coarse=True)
    expected = results(make(positions, statics, method=method))
    assert expected["stops"] and expected["voyages"]
    for threads, n_buckets in [(1, 1), (4, 5)]:
        random.Random(threads).shuffle(positions)
        with Database(tmp_path / f"{threads}.duckdb", threads=threads) as database:
            store(database, positions[:999], statics[::-1])
            store(database, positions[999:])
            build(database.connection, Settings(method=method), None, Reporter(), n_buckets)
            assert results(database) == expected


@pytest.mark.slow
def test_data_that_outgrows_a_bucket_changes_nothing(make, tmp_path, monkeypatch):
    """Rows go through Parquet files, and outsized vessels are assessed in slices."""
    positions, statics = traffic(5, n_vessels=14, coarse=True)
    expected = results(make(positions, statics))
    monkeypatch.setattr(buckets, "_MIN_ROWS", 400)
    monkeypatch.setattr(buckets, "_MAX_ROWS", 400)
    written = []
    query = buckets.parquet_query
    monkeypatch.setattr(
        buckets, "parquet_query", lambda files: written.extend(files) or query(files)
    )
    with Database(tmp_path / "it's [a]=* folder" / "a.duckdb", threads=2) as database:
        store(database, positions, statics)
        database.build()
        assert results(database) == expected
    assert written and not any(file.exists() for file in written)


@pytest.mark.parametrize("step", ["steps._assess", "builder.record_run"])
@pytest.mark.slow
def test_a_failed_build_leaves_the_earlier_one(make, monkeypatch, step):
    database = make(*traffic(6, n_vessels=3))
    before = results(database), rows(database, "from segments order by all")

    def fail(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(f"aisduck.pipeline.{step}", fail)
        with pytest.raises(KeyboardInterrupt):
            database.build(alpha=0.2, min_sog=8)
    assert (results(database), rows(database, "from segments order by all")) == before
    assert database.build(alpha=0.2).built.tracks != len(before[0]["tracks"])


@pytest.mark.parametrize(("n_messages", "tracks_only"), [(200_000, False), (400_000, True)])
@pytest.mark.slow
def test_rebuilding_does_not_make_the_file_grow(tmp_path, n_messages, tracks_only):
    simulate(tmp_path / "a.log", n_messages)
    path, sizes = tmp_path / "a.duckdb", []
    for _ in range(3):
        with Database(path) as database:
            database.load(tmp_path / "a.log")
            database.build(tracks_only=tracks_only)
            runs = column(database, "select run_id from runs")
        sizes.append(path.stat().st_size)
    # Writing the results behind the old ones would add half.
    assert max(sizes) <= 1.2 * sizes[0]
    assert runs == [1, 2, 3]


@pytest.mark.slow
def test_a_first_build_writes_its_tables_once(tmp_path):
    # Each of two buckets fills one row group of 122,880 rows and begins another. DuckDB would
    # merge the four into three, and leave a hole where they were.
    simulate(tmp_path / "a.log", 500_000)
    with Database(tmp_path / "a.duckdb", threads=2) as database:
        database.load(tmp_path / "a.log")
        assert 2 * 122_880 < database.build(method="none").built.track_points < 3 * 122_880
    with Database(tmp_path / "a.duckdb", read_only=True) as database:
        [(total, free)] = rows(
            database, "select total_blocks, free_blocks from pragma_database_size()"
        )
    assert free <= total / 20
