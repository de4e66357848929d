"""The report's numbers and lines, under the command's filters. See `support.harbour`."""

import numpy as np
import pytest

from aisduck import Database
from aisduck.report.packing import UNITS_PER_DEGREE
from aisduck.report.room import Room
from aisduck.report.simplify import simplify
from tests.answers.test_calls import with_status
from tests.report.support import FERRY, GLIMPSED, HOUR, MOORED, TANKER, YACHT, held, listed
from tests.support import column, report, rows, traffic
from tests.timeline.support import GLOBE, follow


def miles(data):
    return {int(row["ship"]): row["sailed_nm"] for row in listed(data, "ship_totals")}


@pytest.mark.parametrize(
    ("filters", "expected", "n_calls", "n_crossings", "n_encounters"),
    [
        ({}, {FERRY: 20, YACHT: 10, TANKER: 10, MOORED: 0, GLIMPSED: None}, 3, 3, 1),
        ({"mmsi": ["pearl", YACHT]}, {YACHT: 10, TANKER: 10}, 0, 1, 1),
        ({"ship_type": "cargo,30"}, {FERRY: 20, MOORED: 0}, 3, 2, 1),
        (
            {"start": "2021-07-02T00:15"},
            {FERRY: 12.5, YACHT: 2.5, TANKER: 5, GLIMPSED: None},
            2,
            1,
            0,
        ),
        # The tanker's last report before its silence is at the period's first instant.
        ({"start": "2021-07-01T20:30", "end": "2021-07-01T22:00"}, {TANKER: 0, MOORED: 0}, 0, 0, 0),
        # A tenth of a degree is 5.2 nm here. The ferry passes twice, and the tanker unheard.
        (
            {"bbox": (179.96, -30.06, -179.94, -29.9)},
            {FERRY: 10.4, YACHT: 5.2, TANKER: 1.77},
            0,
            0,
            1,
        ),
        ({"where": "length_m > 100"}, {FERRY: 20}, 3, 2, 1),
        ({"where": "length_nm < 6"}, {TANKER: 10}, 0, 0, 0),
        ({"ship_type": "military"}, {}, 0, 0, 0),
    ],
)
def test_the_filters(harbour, filters, expected, n_calls, n_crossings, n_encounters):
    data = held(harbour, **filters).data
    assert miles(data) == pytest.approx(expected, abs=0.02)
    totals = [data["lists"][f"{name}_rows"]["total"] for name in ("call", "crossing", "encounter")]
    assert totals == [n_calls, n_crossings, n_encounters]


def test_a_gate_outside_the_box_is_not_said_to_be_idle(harbour):
    data = held(harbour, bbox=(179.89, -30.1, 179.94, -29.9)).data
    assert data["zones"]["name"] == ["<i>West"]
    zones = held(harbour, bbox=(179.94, -30.001, 179.96, -29.9)).data["zones"]
    assert (zones["name"], zones["is_cut"]) == (["Sound"], [1])


def test_a_box_with_west_and_east_swapped_draws_a_warning(harbour, caplog):
    held(harbour, bbox=(179.9, -31, -179.9, -29), ship_type="High-speed craft,unknown")
    assert "round the globe" not in caplog.text
    held(harbour, bbox=(179.96, -31, 179.9, -29))
    assert "runs 359.94° round the globe" in caplog.text


def test_a_line_that_leaves_the_box_and_returns_is_not_joined_up(make):
    turns = (HOUR, 10, 0), (600, 10, 90), (HOUR, 10, 180)
    data = held(make(follow(*turns, lat=0, lon=-30)), bbox=(-31, -1, -29, 1 / 12)).data
    assert len(data["period_spans"]["ship"]) == 2
    assert max(np.cumsum(data["period_vertices"]["lat"])) == round(UNITS_PER_DEGREE / 12)
    assert miles(data) == pytest.approx({FERRY: 10}, abs=0.02)


def test_waits_are_those_seen_to_begin_and_beacons_are_no_ships(make):
    def calling(mmsi, wait_h, lead_s):
        orders = (lead_s, 10, 90), (wait_h * HOUR, 0, 90), (2520, 10, 90), (6 * HOUR, 0, 0)
        lon = 8.097 + 0.147 * (not lead_s)
        way = follow(*orders, (1800, 10, 270), mmsi=mmsi, lat=55.4667, lon=lon, step_s=60)
        return with_status(way, 1, 5)

    beacon = follow((HOUR, 3, 0), mmsi=970000001)
    data = held(make(calling(1, 2, 1800) + calling(2, 1, 1800) + calling(3, 2, 0) + beacon)).data
    [place] = listed(data, "place_totals")
    assert (place["place"], place["n_calls"], place["n_waits"]) == ("Esbjerg", 3, 2)
    assert (place["n_whole"], place["n_known"]) == (2, 2)
    assert place["wait_s"] == pytest.approx(1.5 * HOUR, abs=120)
    assert set(miles(data)) == {1, 2, 3}


def test_a_sampled_map_leaves_the_totals_whole(make):
    database = make(*traffic(seed=2, hours=3))
    query = """
        select mmsi, sum(if(state = 'under_way', distance_nm, 0)) from timeline group by mmsi
    """
    small = held(database, Room(reports=600, lines=20, vertices=100, dropped=5))
    assert miles(small.data) == pytest.approx(dict(rows(database, query)), abs=0.002)
    assert len(small.data["period_vertices"]["lon"]) <= 100
    assert len(small.data["period_spans"]["ship"] + small.data["stops"]["ship"]) == 20
    n_whole = sum(small.data["ships"]["is_whole"])
    assert small.samples[0] == f"The map shows a sample: {n_whole} of 12 ships in full."
    assert 0 < n_whole < 12
    [n_dropped] = column(database, "select count(*) from outliers")
    for words in ("Lines take one report in", "Lines are simplified", f"5 of {n_dropped}."):
        assert words in " ".join(small.notes)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["raw/guadeloupe.log", "long/satellite.csv.gz", "long/us_day.csv.gz"]
)
def test_on_real_files_the_days_add_up_to_the_timeline(corpus, tmp_path, name):
    with Database(tmp_path / "ais.duckdb", threads=2, memory_limit="300MB") as database:
        database.load(corpus / name)
        stored = database.build().stored
        query = "select mmsi, sum(distance_nm) from timeline where state = 'under_way' group by all"
        middle = stored.first_ts + (stored.last_ts - stored.first_ts) / 2
        halves = [miles(held(database, **{side: middle}).data) for side in ("start", "end")]
        assert len(halves[0].keys() | halves[1].keys()) == stored.vessels - stored.not_ships
        for mmsi, sailed in rows(database, query):
            assert sum(half.get(mmsi, 0) for half in halves) == pytest.approx(sailed, abs=0.01)


@pytest.mark.tracks_only
def test_a_small_database_is_on_the_map_whole_to_the_metre_and_breaks_at_silences(make):
    ship = [report(60 * n + 4000 * (n > 5), -30 + n % 2 / 1000, -20 + n / 400) for n in range(9)]
    found = held(make(ship, method="none"))
    lines = found.data["track_vertices"]
    assert lines["size"] == [6, 3] and "silent for over an hour" in found.notes[0]
    for axis in ("lat", "lon"):
        degrees = np.cumsum(lines[axis]) / UNITS_PER_DEGREE
        assert degrees == pytest.approx([row[axis] for row in ship], abs=1e-5)


@pytest.mark.parametrize("n", [3, 50, 1023, 1026, 16_385, 40_000])
def test_a_simplified_ship_is_never_further_from_its_reports_than_is_said(n):
    rng = np.random.default_rng(n)
    starts = rng.random(n) < 0.002
    starts[0] = True
    time_s = rng.integers(1, 120, n).cumsum().astype(float)
    east, north = rng.normal(0, 3e-4, (2, n)).cumsum(axis=1)
    lon, lat = (east + 360) % 360 - 180, north + 60
    kept, metres = simplify(starts, time_s, lon, lat, max(n // 10, 2))
    assert kept[starts].all() and kept[np.roll(starts, -1)].all()
    assert max(n // 100, 2) <= kept.sum() <= max(n // 10, 2)
    drawn = [np.interp(time_s, time_s[kept], values[kept]) for values in (east + 180, lat)]
    assert GLOBE.inv(lon, lat, *drawn)[2].max() <= metres * 1.001
