import itertools
import math
from functools import partial

import pytest

from tests.support import NM_PER_DEGREE, at, column, northbound, report, rows
from tests.timeline.support import Cases

METRE = 1 / 111195
CASES, LONGITUDES = Cases(), itertools.count(9.0)


def apart(reports, has_sog=True):
    """A case, on a meridian of its own. Gives its MMSI."""
    lon = next(LONGITUDES)
    return CASES.add([row | {"lon": lon} for row in reports], has_sog=has_sog)


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    with CASES.built(tmp_path_factory.mktemp("stops") / "a.duckdb") as database:
        yield database


def lying(start_s, end_s, lat=54.0, step_s=180, **more):
    return [report(s, lat, **{"sog": 0.0} | more) for s in range(start_s, end_s + 1, step_s)]


def misplaced(reports, *places):
    return [row | {"lat": row["lat"] + 0.1 * (n in places)} for n, row in enumerate(reports)]


def periods(database, mmsi=211000001):
    query = "select start_ts, end_ts from stops where mmsi = ? order by stop_id"
    found = rows(database, query, mmsi)
    return [tuple((time - at(0)).total_seconds() for time in stop) for stop in found]


@pytest.mark.parametrize("method", ["alpha", "continuity", "none"])
def test_voyages_between_stops_for_any_method(make, method):
    ten_miles = 10 / NM_PER_DEGREE
    given = lying(0, 3600) + northbound(59, start_s=3660, lat=54 + ten_miles / 60)
    given += lying(7200, 9000, 54 + ten_miles)
    given += northbound(29, start_s=9060, lat=54 + ten_miles * 61 / 60)
    given += lying(10800, 12600, 54 + 1.5 * ten_miles)
    database = make(given, method=method)
    assert periods(database) == [(0, 3600), (7200, 9000), (10800, 12600)]
    query = """
        select origin_stop_id % 10, destination_stop_id % 10, duration_s, distance_nm, origin_lat,
            destination_lat
        from voyages order by voyage_id
    """
    assert rows(database, query) == [
        pytest.approx((1, 2, 3600, 10, 54, 54 + ten_miles)),
        pytest.approx((2, 3, 1800, 5, 54 + ten_miles, 54 + 1.5 * ten_miles)),
    ]
    if method == "none":
        # One track runs through the middle stop, and is shared between the voyages.
        tracked = column(database, "select tracked_nm from voyages order by voyage_id")
        assert tracked == pytest.approx([58 / 6, 28 / 6])
        query = "select count(*) from voyage_points group by voyage_id order by voyage_id"
        assert column(database, query) == [59, 29]


def swinging(lon):
    for i in range(480):
        angle = 2 * math.pi * i / 240
        east = 200 * METRE * math.sin(angle) / math.cos(math.radians(54))
        # The tide turns, and for half an hour the ship passes one knot.
        sog = 1.4 if i % 120 > 109 and i < 470 else 0.2
        place = (54 + 200 * METRE * math.cos(angle), (lon + east + 180) % 360 - 180)
        yield report(180 * i, *place, sog)


@pytest.mark.parametrize(("lon", "mmsi"), [(lon, CASES.add(swinging(lon))) for lon in (8.0, 180.0)])
def test_a_ship_swinging_at_anchor_is_one_stop(fleet, lon, mmsi):
    query = "select lat, lon, radius_m from stops where mmsi = ?"
    [(lat, found_lon, radius)] = rows(fleet, query, mmsi)
    assert (lat, abs(found_lon)) == pytest.approx((54, lon), abs=30 * METRE)
    assert radius == pytest.approx(200, abs=15)
    assert periods(fleet, mmsi) == [(0, 180 * 479)]


MISPLACED = apart(misplaced(lying(0, 14400), 10, 19, 20, 21, 50, 51))


def test_false_positions_do_not_break_a_stop(fleet):
    assert periods(fleet, MISPLACED) == [(0, 14400)]
    assert column(fleet, "select radius_m from stops where mmsi = ?", MISPLACED) == [0]


@pytest.mark.parametrize(
    "mmsi",
    [
        apart(lying(0, 1800) + trip + lying(2400, 3300))
        for trip in (
            [report(1860 + 60 * i, 54 + min(i, 6 - i) * 100 * METRE, sog=6) for i in range(7)],
            [report(1802 + 2 * i, 54 + min(i, 200 - i) * 6 * METRE, sog=6) for i in range(201)],
        )
    ],
    ids=["heard every minute", "heard every two seconds"],
)
def test_a_round_trip_to_the_same_berth_makes_two_stops(fleet, mmsi):
    assert periods(fleet, mmsi) == [(0, 1800), (2400, 3300)]


def test_a_ship_that_never_stops_and_one_that_drifts_have_none(make):
    drifting = northbound(180, sog=0.9, mmsi=2)
    database = make(northbound(100, mmsi=1) + drifting)
    assert rows(database, "from stops") == rows(database, "from voyages") == []


@pytest.mark.slow
def test_the_limits_are_options(make):
    given = lying(0, 540) + lying(30000, 31800) + lying(33000, 34800, 54 + 300 * METRE, sog=0.6)
    assert periods(make(given)) == [(0, 34800)]
    make = partial(make, stop_duration=600, stop_max_gap=21600)
    assert periods(make(given)) == [(30000, 34800)]
    assert periods(make(given, stop_duration=500)) == [(0, 540), (30000, 34800)]
    assert periods(make(given, stop_max_gap=40000)) == [(0, 34800)]
    assert periods(make(given, stop_radius=100)) == [(30000, 31800), (33000, 34800)]
    for each in given[-10::2]:
        each["lat"] += 55 * METRE
    assert periods(make(given)) == [(30000, 34800)]
    assert periods(make(given, stop_speed=0.5)) == [(30000, 31800)]


@pytest.mark.parametrize(
    ("mmsi", "start_s"),
    [
        (apart(misplaced(lying(0, 14400), 0)), 180),
        (apart(misplaced(lying(0, 14400, sog=None), 30), has_sog=False), 0),
        (apart(misplaced(lying(0, 14400, step_s=900), 6)), 0),
    ],
    ids=["first", "no SOG", "seldom heard"],
)
def test_one_false_position_anywhere_leaves_one_stop(fleet, mmsi, start_s):
    assert periods(fleet, mmsi) == [(start_s, 14400)]


def test_a_false_speed_at_the_berth_is_no_voyage(make):
    given = lying(0, 3000, step_s=10)
    for each in given[100:130]:
        each["sog"] = 6.0
    database = make(given, method="continuity")
    assert periods(database) == [(0, 3000)]
    assert rows(database, "from voyages") == []


def ferry():
    def crossing(start_s, lats):
        return [report(start_s + 60 * i, 54 + n * 600 * METRE, sog=19) for i, n in enumerate(lats)]

    call = lying(1200, 1800, 54 + 3600 * METRE, step_s=300)
    given = lying(0, 720) + crossing(840, range(1, 6)) + call + crossing(1860, range(5, 0, -1))
    return given + lying(2160, 2880)


FERRY = apart(ferry())


def test_a_short_call_between_two_crossings_is_a_stop(fleet):
    assert periods(fleet, FERRY) == [(0, 720), (1200, 1800), (2160, 2880)]


SHIFTED = apart(lying(0, 1810, step_s=181) + lying(1990, 3800, 54 + 780 * METRE, step_s=181))


def test_two_piers_with_no_report_between_them_are_two_stops(fleet):
    assert periods(fleet, SHIFTED) == [(0, 1810), (1990, 3800)]
