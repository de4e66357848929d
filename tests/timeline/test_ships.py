"""Ships that share an MMSI each get a timeline, in bounded portions of work."""

import pytest

from aisduck.timeline import judge
from tests.support import at, column, results, rows, traffic
from tests.timeline.support import faults, follow, sail, states

LIE, OUT, BACK = (1800, 0, 0), (1200, 12, 90), (1200, 12, 270)
TRIP = ["stopped", "under_way", "stopped", "under_way", "stopped"]


def places(database):
    query = "select ship_no, round(min(lat), 2), round(max(lat), 2) from timeline_points"
    return rows(database, f"{query} group by all order by all")


@pytest.mark.parametrize(
    ("lat", "has_sog"), [(-20.0, True), (54.1, True), (54.1, False)], ids=["far", "near", "no SOG"]
)
def test_each_ship_has_its_own_stops_and_voyages(make, lat, has_sog):
    reports = follow(LIE, OUT, LIE, BACK, LIE)
    reports += follow(LIE, OUT, LIE, BACK, LIE, lat=lat, start_s=910)
    if not has_sog:
        reports = [row | {"sog": None, "cog": None} for row in reports]
    database = make(reports, has_sog=has_sog)
    assert places(database) == [(1, 54, 54), (2, lat, lat)]
    assert states(database, ship_no=1) == states(database, ship_no=2) == TRIP
    query = "select ship_no, distance_nm from voyages order by ship_no"
    assert rows(database, query) == [(n, pytest.approx(4, rel=0.03)) for n in (1, 1, 2, 2)]
    assert faults(database) == {}


def test_a_ship_keeps_its_number_through_days_in_which_only_the_other_is_heard(make):
    home = [row for day in (0, 9) for row in follow(LIE, start_s=day * 86400 + 1)]
    away = sail(range(900, 10 * 86400, 1200), lat=10.0, sog=2.0, cog=90.0)
    database = make(home + away)
    assert [ship_no for ship_no, south, _ in places(database) if south == 54] == [1]
    assert states(database, ship_no=1) == ["stopped"]
    assert column(database, "select max(ship_no) from timeline") == [2]


def test_a_ship_that_could_have_got_there_is_the_same_ship(make):
    far = {"lat": 10.0, "lon": -30.0}
    soon, later = (follow(LIE, start_s=days * 86400, mmsi=days, **far) for days in (1, 30))
    database = make(follow(LIE, mmsi=1) + soon + follow(LIE, mmsi=30) + later)
    assert column(database, "select mmsi from vessels where is_shared") == [1]
    assert states(database, 30) == ["stopped", "unheard", "stopped"]
    assert column(database, "select mmsi from voyages") == [30]


def test_ships_run_on_from_chunk_to_chunk(make, monkeypatch):
    monkeypatch.setattr(judge, "CHUNK_REPORTS", 97)
    orders = (LIE, OUT, LIE, BACK, LIE)
    reports = [follow(*orders, lat=lat, start_s=n + 1) for n, lat in enumerate((54, 54.1, 10))]
    database = make([row for ship in reports for row in ship])
    assert places(database) == [(1, 54, 54), (2, 54.1, 54.1), (3, 10, 10)]
    assert [states(database, ship_no=n) for n in (1, 2, 3)] == [TRIP] * 3
    assert faults(database) == {}


def test_false_reports_in_its_silences_do_not_make_two_of_one_ship(make):
    heard = [s for day in range(6) for s in range(day * 86400, day * 86400 + 3000, 60)]
    reports = sail(heard, sog=2.0)
    for day in range(5):
        # Each is within reach of the day before, but not of the day after.
        reports.append(reports[50 * day] | {"ts": at(day * 86400 + 86000), "lat": 52.0})
    database = make(reports)
    assert [south for _, south, _ in places(database)] == [54]


def test_a_crowd_under_one_mmsi(make):
    ships = [
        sail(range(n, 3000, 150), lat=n // 15 * 5.0, lon=n % 15 * 5.0, cog=n * 2.0)
        for n in range(150)
    ]
    database = make([row for ship in ships for row in ship])
    query = "select n_reports from timeline group by ship_no, n_reports"
    assert column(database, query) == [20] * 150


def test_the_size_of_a_batch_changes_nothing(make, monkeypatch):
    positions, _ = traffic(3, n_vessels=8, hours=2)
    positions = [row | {"mmsi": row["mmsi"] % 5} for row in positions]
    whole = make(positions, method="continuity")
    monkeypatch.setattr(judge, "BATCH_ROWS", 20)
    assert results(make(positions, method="continuity")) == results(whole)
    assert column(whole, "select count(*) from vessels where is_shared") == [3]
