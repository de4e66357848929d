"""How a ship's time is divided. One build holds all the ships, each in waters of its own."""

import math
import random

import pyarrow as pa
import pytest

from aisduck import Database
from tests.support import at, column, report, rows, store
from tests.timeline.support import KNOT, METRE, faults, follow, move, sail, states, story

LIE, OUT, BACK, SILENT = (1800, 0, 0), (1200, 12, 90), (1200, 12, 270), "silent"
PAUSE = (300, 0, 0)
SHIPS = {}


def ship(function):
    """Gives a ship an MMSI and a latitude."""
    mmsi = 211000001 + len(SHIPS)
    SHIPS[mmsi] = function
    return mmsi


def without_velocity(reports):
    return [row | {"sog": None, "cog": None} for row in reports]


def noisy(reports, metres):
    rng = random.Random(0)
    for n in range(len(reports)):
        move(reports, [n], abs(rng.gauss(0, metres)), rng.uniform(0, 360))
    return reports


def swinging(hours, **more):
    """On 150 m of chain, yawing in the wind while the tide turns."""
    for n in range(hours * 20):
        angle = n / 40 + 0.3 * math.sin(n * 1.3)
        lat = more["lat"] + 150 * METRE * math.cos(angle)
        lon = 8 + 150 * METRE * math.sin(angle) / math.cos(math.radians(lat))
        heading = round(math.degrees(angle) + 180) % 360
        yield report(1 + 180 * n, lat, lon, 0.3, None, more["mmsi"], heading=heading)


@ship
def paused(**own):
    return follow(LIE, OUT, PAUSE, OUT, LIE, **own)


@ship
def often_paused(**own):
    """It pauses three times at one place, which it passes twenty times."""
    trips = [
        [OUT, *[PAUSE] * (n < 3), OUT, (900, 0, 0), BACK, BACK, (900, 0, 0)] for n in range(10)
    ]
    return follow(LIE, *(order for trip in trips for order in trip), **own)


def caller(lat, **own):
    return follow(LIE, OUT, PAUSE, OUT, LIE, **own, lat=-60.0, start_s=own["mmsi"] % 100 * 7200 + 1)


callers = [ship(caller) for _ in range(3)]


@ship
def switched_off(**own):
    return follow(OUT, (60, 2, 90), (3 * 86400, 0, 0, SILENT), (60, 2, 270), BACK, **own)


@ship
def out_of_range(**own):
    return follow(OUT, (7200, 12, 90, SILENT), (7230, 12, 270, SILENT), BACK, **own)


@ship
def dark_once(**own):
    return follow(OUT, (5400, 12, 90, SILENT), OUT, **own)


@ship
def seldom_heard(**own):
    return sail(range(1, 86400, 5400), turn=0.004, **own)


@ship
def moved_in_silence(**own):
    return follow(LIE, (7200, 12, 90, SILENT), LIE, **own)


@ship
def slow_drifter(**own):
    return follow(OUT, (8 * 3600, 0.3, 180), OUT, **own)


@ship
def drifter_by_satellite(**own):
    return follow(
        OUT, *[(900, 0.5, 180), (3000, 0.5, 180, SILENT)] * 6, (900, 0.5, 180), OUT, **own
    )


@ship
def towed_away(**own):
    return follow((7200, 0, 0), (3 * 3600, 0.7, 180), (7200, 0, 0), **own)


@ship
def noisy_at_berth(**own):
    return without_velocity(noisy(follow(LIE, LIE, OUT, LIE, step_s=3, **own), 8))


@ship
def stuck_at_zero(**own):
    return [row | {"sog": 0.0, "cog": 0.0} for row in follow(LIE, OUT, OUT, LIE, **own)]


@ship
def whole_minutes(**own):
    reports = follow(LIE, OUT, BACK, LIE, step_s=10, **own)
    return [row | {"ts": row["ts"].replace(second=0)} for row in reports]


@ship
def replayed_late(**own):
    reports = sail(range(1, 3000, 10), **own)
    return reports + [row | {"ts": at(10 * n + 306)} for n, row in enumerate(reports[1:-40])]


@ship
def garbled(**own):
    """A bit of the latitude flips in every eighth report."""
    reports = sail(range(1, 6000, 20), **own)
    return [row | {"lat": row["lat"] - 14 * (n % 8 == 4)} for n, row in enumerate(reports)]


@ship
def aircraft(**own):
    return sail(range(1, 600, 10), sog=70.0, **own)


@ship
def over_180(**own):
    return follow(LIE, OUT, LIE, **own, lon=179.97)


@ship
def moored(**own):
    return noisy(follow((3 * 3600, 0, 0), step_s=180, heading=40, nav_status=1, **own), 2)[:30]


@ship
def moored_long(**own):
    return noisy(follow((8 * 3600, 0, 0), step_s=180, heading=40, nav_status=1, **own), 2)


@ship
def moored_with_no_compass(**own):
    return noisy(follow((3 * 3600, 0, 0), step_s=180, **own), 2)


@ship
def anchored(**own):
    return [row | {"nav_status": 5} for row in swinging(12, **own)]


@ship
def anchored_with_no_compass(**own):
    return [row | {"heading": None} for row in swinging(12, **own)]


@ship
def noisy_by_the_minute(**own):
    return without_velocity(noisy(follow((6 * 3600, 0, 0), step_s=60, start_s=0, **own), 25))


@ship
def coarsely_placed(**own):
    reports = sail(range(1, 3 * 3600, 30), sog=2.0, cog=0.0, **own)
    return [row | {"lat": round(row["lat"], 3), "lon": 8.0} for row in reports]


@ship
def anchored_again(**own):
    first = list(swinging(3, **own))
    return first + [row | {"ts": at(90 * 86400 + 180 * n)} for n, row in enumerate(first[::-1])]


@ship
def wild_fix(**own):
    reports = follow(OUT, (40 * 86400, 0, 0, SILENT), OUT, **own)
    return [*reports, reports[0] | {"ts": at(20 * 86400), "lon": 60.0}]


@ship
def stuck_at_speed(**own):
    return [row | {"sog": 12.0, "cog": 90.0} for row in noisy(follow(LIE, OUT, LIE, **own), 2)]


@ship
def cable_ferry(**own):
    return follow(LIE, (300, 2.8, 90), LIE, (300, 2.8, 270), LIE, **own)


@pytest.fixture(scope="module")
def fleet():
    reports = [
        {"heading": None, "nav_status": None} | row
        for mmsi, make in SHIPS.items()
        for row in make(mmsi=mmsi, lat=float(mmsi % 100))
    ]
    with Database(":memory:") as database:
        store(database, pa.Table.from_pylist(reports))
        database.build(method="continuity")
        yield database


def reasons(database, mmsi):
    query = "select reason, count(*) from judged_positions where mmsi = ? group by all"
    return dict(rows(database, query, mmsi))


def miles(database, mmsi):
    return column(database, "select sum(distance_nm) from timeline where mmsi = ?", mmsi)[0]


def test_the_timeline_is_sound(fleet):
    assert faults(fleet) == {}
    assert column(fleet, "select mmsi from vessels where is_shared") == []


def test_a_pause_in_a_fairway_is_no_call(fleet):
    assert states(fleet, paused) == ["stopped", "under_way", "stopped"]
    assert states(fleet, often_paused).count("stopped") == 21


def test_a_short_call_counts_where_other_ships_call_too(fleet):
    for mmsi in callers:
        assert [minutes for _, minutes in story(fleet, mmsi)] == pytest.approx(
            [30, 20, 5, 20, 30], abs=1
        )


def test_a_silence_at_the_berth_is_part_of_the_stop(fleet):
    assert states(fleet, switched_off) == ["under_way", "stopped", "under_way"]
    query = "select unheard_s from stops where mmsi = ?"
    assert column(fleet, query, switched_off) == [3 * 86400 + 30]


@pytest.mark.parametrize("mmsi", [out_of_range, dark_once])
def test_another_long_silence_is_unheard(fleet, mmsi):
    assert states(fleet, mmsi) == ["under_way", "unheard", "under_way"]


def test_the_same_silence_is_not_long_for_a_ship_that_is_seldom_heard(fleet):
    assert states(fleet, seldom_heard) == ["under_way"]


def test_a_voyage_that_was_not_heard_at_all(fleet):
    query = "select distance_nm, unheard_s = duration_s, n_tracks from voyages where mmsi = ?"
    assert rows(fleet, query, moved_in_silence) == [(pytest.approx(24), True, 0)]


@pytest.mark.parametrize("mmsi", [slow_drifter, drifter_by_satellite])
def test_a_drift_is_under_way(fleet, mmsi):
    assert states(fleet, mmsi) == ["under_way"]


def test_stops_are_found_on_both_sides_of_a_slow_tow(fleet):
    assert states(fleet, towed_away) == ["stopped", "under_way", "stopped"]
    assert miles(fleet, towed_away) == pytest.approx(3 * 0.7, abs=0.1)


def test_noise_at_a_berth_is_no_movement(fleet):
    assert states(fleet, noisy_at_berth) == ["stopped", "under_way", "stopped"]


def test_a_speed_that_is_stuck_at_zero_is_not_believed(fleet):
    assert states(fleet, stuck_at_zero) == ["stopped", "under_way", "stopped"]
    assert miles(fleet, stuck_at_zero) == pytest.approx(8, rel=0.02)
    assert set(reasons(fleet, stuck_at_zero)) == {None}


def test_six_reports_under_one_stamp_are_all_believed(fleet):
    assert set(reasons(fleet, whole_minutes)) == {None, "duplicate"}
    query = "select count(*) from timeline_points where mmsi = ? and sog > 0"
    assert column(fleet, query, whole_minutes)[0] >= 2400 / 10 - 2
    assert states(fleet, whole_minutes) == ["stopped", "under_way", "stopped"]
    assert miles(fleet, whole_minutes) == pytest.approx(8, rel=0.05)


def test_a_feed_that_repeats_a_ship_minutes_late_is_no_second_ship(fleet):
    assert reasons(fleet, replayed_late) == {None: 300, "stale_position": 259}
    assert miles(fleet, replayed_late) == pytest.approx(2990 * 12 * KNOT / 1852)


def test_garbled_reports_that_follow_the_ship_are_no_second_ship(fleet):
    assert reasons(fleet, garbled) == {None: 263, "position_jump": 37}


def test_rounded_stamps_and_positions_make_no_second_ship_and_lose_nothing(fleet):
    assert states(fleet, noisy_by_the_minute) == ["stopped"]
    assert states(fleet, coarsely_placed) == ["under_way"]
    assert (
        set(reasons(fleet, noisy_by_the_minute)) == set(reasons(fleet, coarsely_placed)) == {None}
    )
    assert miles(fleet, coarsely_placed) == pytest.approx(6, rel=0.02)


def test_a_long_silence_at_anchor_is_unheard(fleet):
    assert states(fleet, anchored_again) == ["stopped", "unheard", "stopped"]
    assert rows(fleet, "from voyages where mmsi = ?", anchored_again) == []


def test_one_far_report_in_a_long_silence_is_no_voyage_there_and_back(fleet):
    assert reasons(fleet, wild_fix)["position_jump"] == 1
    assert miles(fleet, wild_fix) == pytest.approx(8)


def test_a_ship_that_keeps_to_the_spot_is_still_whatever_its_speed(fleet):
    assert states(fleet, stuck_at_speed) == ["stopped", "under_way", "stopped"]
    assert set(reasons(fleet, stuck_at_speed)) == {None}


def test_a_short_slow_crossing_is_a_voyage(fleet):
    query = "select distance_nm * 1852 from voyages where mmsi = ?"
    assert column(fleet, query, cable_ferry) == pytest.approx([432] * 2, rel=0.01)


def test_an_aircraft_is_no_ship(fleet):
    assert reasons(fleet, aircraft) == {"impossible_speed": 60}


def test_a_line_across_180_is_in_parts(fleet):
    query = "select st_numgeometries(geom), distance_nm from timeline where mmsi = ?"
    assert rows(fleet, f"{query} and state = 'under_way'", over_180) == [(2, pytest.approx(4))]


def test_the_kind_of_a_stop(fleet):
    kinds = dict(rows(fleet, "select mmsi, kind from stops"))
    assert kinds[moored_long] == kinds[moored_with_no_compass] == "berth"
    assert kinds[anchored] == kinds[anchored_with_no_compass] == "anchor"
    # For an hour or two, a ship at anchor can lie as still as that; and half an hour tells nothing.
    assert kinds[moored] is kinds[paused] is kinds[noisy_by_the_minute] is None
