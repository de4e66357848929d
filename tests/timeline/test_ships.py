"""Ships that share an MMSI each get a timeline, in bounded portions of work."""

import pytest

from aisduck.timeline import judge
from tests.support import at, column, results, rows, traffic
from tests.timeline.support import Cases, faults, follow, sail, states

LIE, OUT, BACK = (1800, 0, 0), (1200, 12, 90), (1200, 12, 270)
TRIP = ["stopped", "under_way", "stopped", "under_way", "stopped"]
CASES = Cases()


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    with CASES.built(tmp_path_factory.mktemp("ships") / "a.duckdb") as database:
        yield database


def places(database, mmsi=211000001):
    query = "select ship_no, round(min(lat), 2), round(max(lat), 2) from timeline_points"
    return rows(database, f"{query} where mmsi = ? group by all order by all", mmsi)


def twins(lat, lon, has_sog=True):
    reports = follow(LIE, OUT, LIE, BACK, LIE, lon=lon)
    reports += follow(LIE, OUT, LIE, BACK, LIE, lat=lat, lon=lon, start_s=910)
    if not has_sog:
        reports = [row | {"sog": None, "cog": None} for row in reports]
    return lat, CASES.add(reports, has_sog=has_sog)


@pytest.mark.parametrize(
    ("lat", "mmsi"),
    [twins(-20.0, 5.0), twins(54.1, 6.0), twins(54.1, 7.0, has_sog=False)],
    ids=["far", "near", "no SOG"],
)
def test_each_ship_has_its_own_stops_and_voyages(fleet, lat, mmsi):
    assert places(fleet, mmsi) == [(1, 54, 54), (2, lat, lat)]
    assert states(fleet, mmsi, 1) == states(fleet, mmsi, 2) == TRIP
    query = "select ship_no, distance_nm from voyages where mmsi = ? order by ship_no"
    assert rows(fleet, query, mmsi) == [(n, pytest.approx(4, rel=0.03)) for n in (1, 1, 2, 2)]


def test_their_timelines_are_sound(fleet):
    assert faults(fleet) == {}


HOME = [row for day in (0, 9) for row in follow(LIE, start_s=day * 86400 + 1)]
HOME_AND_AWAY = CASES.add(HOME + sail(range(900, 10 * 86400, 1200), lat=10.0, sog=2.0, cog=90.0))


def test_a_ship_keeps_its_number_through_days_in_which_only_the_other_is_heard(fleet):
    assert [ship_no for ship_no, south, _ in places(fleet, HOME_AND_AWAY) if south == 54] == [1]
    assert states(fleet, HOME_AND_AWAY, 1) == ["stopped"]
    assert column(fleet, "select max(ship_no) from timeline where mmsi = ?", HOME_AND_AWAY) == [2]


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


def falsely_heard():
    heard = [s for day in range(6) for s in range(day * 86400, day * 86400 + 3000, 60)]
    reports = sail(heard, sog=2.0)
    for day in range(5):
        # Each is within reach of the day before, but not of the day after.
        reports.append(reports[50 * day] | {"ts": at(day * 86400 + 86000), "lat": 52.0})
    return reports


FALSELY_HEARD = CASES.add(falsely_heard())


def test_false_reports_in_its_silences_do_not_make_two_of_one_ship(fleet):
    assert [south for _, south, _ in places(fleet, FALSELY_HEARD)] == [54]


CROWD = CASES.add(
    row
    for n in range(150)
    for row in sail(range(n, 3000, 150), lat=n // 15 * 5.0, lon=n % 15 * 5.0, cog=n * 2.0)
)


def test_a_crowd_under_one_mmsi(fleet):
    query = "select n_reports from timeline where mmsi = ? group by ship_no, n_reports"
    assert column(fleet, query, CROWD) == [20] * 150


def test_the_size_of_a_batch_changes_nothing(make, monkeypatch):
    positions, _ = traffic(3, n_vessels=8, hours=2)
    positions = [row | {"mmsi": row["mmsi"] % 5} for row in positions]
    whole = make(positions, method="continuity")
    monkeypatch.setattr(judge, "BATCH_ROWS", 20)
    assert results(make(positions, method="continuity")) == results(whole)
    assert column(whole, "select count(*) from vessels where is_shared") == [3]
