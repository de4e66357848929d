"""Split, drop and rejoin, against given thresholds."""

import pytest

from aisduck import Database, Reporter, Settings
from aisduck.pipeline.builder import build
from aisduck.thresholds.limits import Limits, Threshold
from tests.support import at, column, northbound, rebuild, report, rows, store

RANGES = {
    "gap_s": (None, 200.0),
    "distance_nm": (None, 0.6),
    "speed_change_kn": (None, 0.8),
    "turn_rate_deg_s": (-0.5, 0.4),
    "speed_deviation_kn": (-3.0, 4.0),
}
FLAGS = ["cut_gap", "cut_distance", "cut_speed_change", "cut_turn_rate", "cut_speed_deviation"]


@pytest.fixture
def database(tmp_path):
    with Database(tmp_path / "a.duckdb") as database:
        yield database


def split(database, given):
    store(database, given)
    rebuild(database, **RANGES)


def sizes(database):
    return column(database, "select n_points from tracks order by track_id")


def test_the_papers_outlier_is_dropped_and_the_track_rejoined(database):
    given = northbound(7)
    given[3]["lon"] += 0.5
    split(database, given)
    segments = column(database, "select segment_id % 1000000 from segments order by ts")
    assert segments == [1, 1, 1, 2, 3, 3, 3]
    assert rows(database, "select ts, reason from outliers") == [(at(180), "lone_report")]
    assert rows(database, "select track_id, n_points, start_ts, end_ts from tracks") == [
        (211000001_000001, 6, at(0), at(360))
    ]
    built = database.summary().built
    assert (built.pairs, built.split_points, built.segments, built.rejoins) == (6, 2, 3, 1)
    outcomes = [point.outcome for point in database.explain(211000001).split_points]
    assert outcomes == ["dropped: lone_report", "rejoined"]


def test_no_rejoin_when_the_bridge_fails_a_test(database):
    given = northbound(9)
    given[3]["lon"] += 0.5
    given[4]["lon"] -= 0.5
    given[5]["lon"] += 0.5
    split(database, given)
    assert sizes(database) == [3, 3]


def test_several_segments_merge_into_one_track(database):
    given = northbound(11)
    for i in (2, 5, 8):
        given[i]["lon"] += 0.5
    split(database, given)
    assert sizes(database) == [8]
    assert database.summary().built.rejoins == 3


def test_two_false_reports_together_are_a_track_of_their_own(database):
    given = northbound(8)
    for i in (3, 4):
        given[i]["lon"] += 0.5
    split(database, given)
    assert rows(
        database, "select n_points, start_reason, end_reason from tracks order by start_ts"
    ) == [
        (3, "first_report", "distance, speed_deviation"),
        (2, "distance, speed_deviation", "distance, speed_deviation"),
        (3, "distance, speed_deviation", "last_report"),
    ]


def test_each_test_cuts_just_past_its_bound(database):
    legs = [
        (report(200, 54.009), None),
        (report(201, 54.009), "cut_gap"),
        (report(200, 54.0101), "cut_distance"),
        (report(60, 54.003, sog=10.8), None),
        (report(60, 54.003, sog=9.1), "cut_speed_change"),
        (report(60, 54.003, cog=24), None),
        (report(60, 54.003, cog=330), None),
        (report(60, 54.003, cog=24.1), "cut_turn_rate"),
        (report(60, 54.003, cog=329.9), "cut_turn_rate"),
        (report(60, 54.003, cog=None), None),
        (report(60, 54.0016), "cut_speed_deviation"),
        (report(60, 54.0037), "cut_speed_deviation"),
    ]
    ships = [(report(0, mmsi=n), second | {"mmsi": n}) for n, (second, _) in enumerate(legs)]
    split(database, [row for ship in ships for row in ship])
    for mmsi, (_, flag) in enumerate(legs):
        query = f"select {', '.join(FLAGS)} from segments where mmsi = {mmsi} order by ts"
        assert rows(database, query) == [(False,) * 5, tuple(name == flag for name in FLAGS)], mmsi
    whole = [(mmsi, 2) for mmsi, (_, flag) in enumerate(legs) if not flag]
    assert rows(database, "select mmsi, n_points from tracks order by mmsi") == whole


def test_each_vessel_is_judged_by_its_length_bin(database):
    given = [row for mmsi in (1, 2, 3) for row in (report(0, mmsi=mmsi), report(100, mmsi=mmsi))]
    store(database, given, [{"mmsi": 1, "length_m": 10}, {"mmsi": 2, "length_m": 30}])
    gaps = {None: 100.0, 0: 99.0, 25: 101.0}
    limits = tuple(
        Threshold(0.05, edge, "gap_s", None, s, None, "file") for edge, s in gaps.items()
    )
    build(
        database.connection,
        Settings(thresholds="given", tracks_only=True),
        Limits(limits),
        Reporter(),
    )
    assert column(database, "select mmsi from tracks order by mmsi") == [2, 3]
    assert column(database, "select mmsi from segments where cut_gap") == [1]


def test_vessels_are_never_joined_and_any_id_gets_distinct_tracks(database):
    ids = [-(2**51), 0, 5, 1252339803566]
    given = [row for mmsi in ids for s in (0, 9000) for row in northbound(2, start_s=s, mmsi=mmsi)]
    split(database, given)
    query = "select count(distinct track_id), count(*) from track_points group by mmsi"
    assert rows(database, query) == [(2, 4)] * 4
    assert column(database, "select count(distinct track_id) from tracks") == [8]
