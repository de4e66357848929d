"""Builds against the public views, over many sizes, threads and memory limits.

AISDUCK_SWEEP=200 runs the first 200 seeds, each with all five methods.
"""

import os

import numpy as np
import pyarrow as pa
import pytest

from aisduck import Database, Reporter, Settings
from aisduck.pipeline.builder import build
from aisduck.settings import METHODS
from tests.pipeline.fleets import FIRST_MMSI, fleet
from tests.support import column, rows, store
from tests.timeline.support import faults as timeline_faults

# DuckDB works on chunks of 2,048 rows, and stores row groups of 122,880.
CHUNK, ROW_GROUP = 2048, 122_880
# With seed 59, release 0.1.0 loses reports. It is large, so the quick run skips its timeline.
QUICK = [
    (0, METHODS),
    pytest.param(1, ("alpha", "continuity"), marks=pytest.mark.slow),
    (59, ("alpha",)),
]
LONG = [(seed, METHODS) for seed in range(int(os.environ.get("AISDUCK_SWEEP", 0)))]

PLACE = "select mmsi, ts, lat, lon from"
OUTCOMES = f"({PLACE} track_points union all {PLACE} outliers)"
# Each query counts what must not be there.
FAULTS = {
    "lost reports": f"{PLACE} clean except all {OUTCOMES}",
    "invented reports": f"{OUTCOMES} except all {PLACE} clean",
    "tracks unlike their points": """
        select track_id, n_points, start_ts, end_ts, start_lat, end_lon from tracks
        except all
        select track_id, count(*), min(ts), max(ts), arg_min(lat, ts), arg_max(lon, ts)
        from track_points group by track_id having count(distinct ts) = count(*)
    """,
    "lines unlike their points": """
        select track_id, (geom::linestring_2d::point_2d[]::struct(x double, y double)[])[:n_points]
        from tracks where st_geometrytype(geom) = 'LINESTRING'
        except all
        select track_id, list({'x': lon, 'y': lat} order by ts) from track_points group by all
    """,
}
# These methods cut only between segments, and drop only segments of one report.
SPLITTING_FAULTS = {
    "segments cut apart": """
        select segment_id from parts left join track_points using (mmsi, ts)
        group by all having count(distinct track_id) != (count(*) > 1)::int
            or count(track_id) not in (0, count(*))
    """,
}
# The five tests, written out again from the method, between each two reports that are in tracks.
ALPHA_FAULTS = {
    "legs judged wrongly": """
        with legs as (
            select mmsi, ts, track_id = lag(track_id) over w as is_inside,
                epoch(ts - lag(ts) over w) as gap_s,
                2 * 6371 / 1.852 * asin(sqrt(
                    sin(radians(lat - lag(lat) over w) / 2) ** 2
                    + cos(radians(lat)) * cos(radians(lag(lat) over w))
                    * sin(radians(lon - lag(lon) over w) / 2) ** 2
                )) as distance_nm,
                abs(sog - lag(sog) over w) as speed_change_kn,
                ((cog - lag(cog) over w + 540) % 360 - 180) / gap_s as turn_rate_deg_s,
                (sog + lag(sog) over w) / 2 - distance_nm / gap_s * 3600 as speed_deviation_kn
            from track_points window w as (partition by mmsi order by ts)
        )
        select mmsi, ts, is_inside, min(least(upper - value, value - lower)) as margin
        from (unpivot legs on columns(* exclude (mmsi, ts, is_inside)) into name metric value value)
        join vessels using (mmsi)
        join thresholds as t using (metric)
        where t.length_bin_m is not distinct from vessels.length_bin_m
        group by all having case when is_inside then margin < -1e-5 else margin > 1e-5 end
    """,
}


def scenario(seed):
    """Positions that fill each bucket alike, the number of buckets, and how to open the file."""
    rng = np.random.default_rng(seed)
    # DuckDB pauses a pipeline after 50 chunks, some of which slow reports will fill.
    n_chunks = rng.integers(36, 51) if seed % 10 == 3 else rng.integers(1, 5)
    edge = ROW_GROUP * rng.integers(1, 3) if seed % 20 == 19 else CHUNK * n_chunks
    n_rows = int(edge + rng.choice([-1, 0, 1, *rng.integers(-70, 70, 4), rng.integers(CHUNK)]))
    n_ships = rng.choice([rng.integers(1, 6), n_rows // rng.integers(3, 60)])
    threads = int(rng.integers(1, 5))
    n_buckets = int(rng.integers(1, min(threads, 2) + 1))
    one = fleet(rng, n_rows, n_ships, flaws=rng.choice([0, 0.005, 0.02, 0.1]))
    copies = [
        one.set_column(0, "mmsi", pa.array(one["mmsi"].to_numpy() + n * 100_000_000))
        for n in range(n_buckets)
    ]
    positions = pa.concat_tables(copies)
    lengths = [{"mmsi": FIRST_MMSI + n, "length_m": 30 * n + 10} for n in range(min(n_ships, 3))]
    limit = str(rng.choice(["4GB", "400MB" if n_rows > 60_000 else "150MB"]))
    shuffled = positions.take(rng.permutation(len(positions)))
    return shuffled, lengths, n_buckets, {"threads": threads, "memory_limit": limit}


def faults(database, method):
    """What the stored tables have that the public views do not allow."""
    database.query("create or replace temp table clean as from clean_positions")
    database.query("create or replace temp table parts as from segments")
    queries = FAULTS | (SPLITTING_FAULTS if method in ("alpha", "zhao", "guo") else {})
    queries |= ALPHA_FAULTS if method == "alpha" else {}
    found = {
        name: column(database, f"select count(*) from ({queries[name]})")[0] for name in queries
    }
    built = database.summary().built
    [(kept, segments, splits)] = rows(
        database,
        "select (select count(*) from clean), count(distinct segment_id), "
        "count(*) filter (is_split) from parts",
    )
    found["kept"] = built.kept - kept
    found["segments"] = built.segments - segments
    found["split points"] = built.split_points - splits
    return {name: n for name, n in found.items() if n}


@pytest.mark.parametrize(("seed", "methods"), LONG or QUICK)
def test_a_build_equals_the_views(tmp_path, seed, methods):
    positions, statics, n_buckets, resources = scenario(seed)
    path = tmp_path / "a.duckdb"
    with Database(path) as database:
        store(database, positions, statics)
        for method in methods:
            # The timeline is the same under every method, so two of them are enough for it.
            has_timeline = method in ("alpha", "continuity") and (bool(LONG) or seed != 59)
            settings = Settings(method=method, tracks_only=not has_timeline)
            # Threads and memory are those that the file was last opened with.
            with Database(path, **resources) as limited:
                build(limited.connection, settings, None, Reporter(), n_buckets)
            with Database(path, threads=1, memory_limit="4GB") as roomy:
                if method == methods[0] or method == methods[seed % len(methods)]:
                    assert faults(roomy, method) == {}, method
                if method == methods[0] and has_timeline:
                    assert timeline_faults(roomy) == {}
                assert roomy.check().differences == [], method
    path.unlink()
