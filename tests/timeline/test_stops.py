import math
from functools import partial

import pytest

from tests.support import NM_PER_DEGREE, at, column, northbound, report, rows

METRE = 1 / 111195


def lying(start_s, end_s, lat=54.0, step_s=180, **more):
    return [report(s, lat, **{"sog": 0.0} | more) for s in range(start_s, end_s + 1, step_s)]


def periods(database):
    found = rows(database, "select start_ts, end_ts from stops order by stop_id")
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


@pytest.mark.parametrize("lon", [8.0, 180.0])
def test_a_ship_swinging_at_anchor_is_one_stop(make, lon):
    given = []
    for i in range(480):
        angle = 2 * math.pi * i / 240
        east = 200 * METRE * math.sin(angle) / math.cos(math.radians(54))
        # The tide turns, and for half an hour the ship passes one knot.
        sog = 1.4 if i % 120 > 109 and i < 470 else 0.2
        place = (54 + 200 * METRE * math.cos(angle), (lon + east + 180) % 360 - 180)
        given.append(report(180 * i, *place, sog))
    database = make(given)
    [(lat, found_lon, radius)] = rows(database, "select lat, lon, radius_m from stops")
    assert (lat, abs(found_lon)) == pytest.approx((54, lon), abs=30 * METRE)
    assert radius == pytest.approx(200, abs=15)
    assert periods(database) == [(0, 180 * 479)]


def test_false_positions_do_not_break_a_stop(make):
    given = lying(0, 14400)
    for i in (10, 19, 20, 21, 50, 51):
        given[i]["lat"] += 0.1
    database = make(given)
    assert periods(database) == [(0, 14400)]
    assert column(database, "select radius_m from stops") == [0]


def test_a_round_trip_to_the_same_berth_makes_two_stops(make):
    trip = [report(1860 + 60 * i, 54 + min(i, 6 - i) * 100 * METRE, sog=6) for i in range(7)]
    assert periods(make(lying(0, 1800) + trip + lying(2400, 3300))) == [(0, 1800), (2400, 3300)]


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
    ("step_s", "place", "has_sog", "start_s"),
    [(180, 0, True, 180), (180, 30, False, 0), (900, 6, True, 0)],
    ids=["first", "no SOG", "seldom heard"],
)
def test_one_false_position_anywhere_leaves_one_stop(make, step_s, place, has_sog, start_s):
    given = lying(0, 14400, step_s=step_s, sog=0.0 if has_sog else None)
    given[place]["lat"] += 0.1
    assert periods(make(given, has_sog=has_sog)) == [(start_s, 14400)]


def test_a_false_speed_at_the_berth_is_no_voyage(make):
    given = lying(0, 3000, step_s=10)
    for each in given[100:130]:
        each["sog"] = 6.0
    database = make(given, method="continuity")
    assert periods(database) == [(0, 3000)]
    assert rows(database, "from voyages") == []


def test_a_round_trip_that_is_heard_every_two_seconds_makes_two_stops(make):
    trip = [report(1802 + 2 * i, 54 + min(i, 200 - i) * 6 * METRE, sog=6) for i in range(201)]
    assert periods(make(lying(0, 1800) + trip + lying(2400, 3300))) == [(0, 1800), (2400, 3300)]


def test_a_short_call_between_two_crossings_is_a_stop(make):
    def crossing(start_s, lats):
        return [report(start_s + 60 * i, 54 + n * 600 * METRE, sog=19) for i, n in enumerate(lats)]

    call = lying(1200, 1800, 54 + 3600 * METRE, step_s=300)
    given = lying(0, 720) + crossing(840, range(1, 6)) + call + crossing(1860, range(5, 0, -1))
    assert periods(make(given + lying(2160, 2880))) == [(0, 720), (1200, 1800), (2160, 2880)]


def test_two_piers_with_no_report_between_them_are_two_stops(make):
    given = lying(0, 1810, step_s=181) + lying(1990, 3800, 54 + 780 * METRE, step_s=181)
    assert periods(make(given)) == [(0, 1810), (1990, 3800)]
