"""The known answers of real traffic, and the scores that the judge must keep on it."""

import itertools

import pytest

from aisduck import Database
from tests.support import column, rows
from tests.timeline.support import GLOBE, faults

FILES = {
    "satellite": "long/satellite.csv.gz",
    "ny_ferries": "long/ny_ferries.csv.gz",
    "us_day": "long/us_day.csv.gz",
    "bahamas_binned": "long/bahamas_binned.csv.gz",
    "guadeloupe": "raw/guadeloupe.log",
    "vernon": "raw/vernon_2016*.log",
}


@pytest.fixture
def real(corpus):
    def build(name):
        database.load(str(corpus / FILES[name]))
        database.build()
        assert faults(database) == {}
        return database

    with Database(":memory:", threads=2) as database:
        yield build


def assert_scores(database, most_cut, most_left):
    (score,) = database.evaluate(seed=1, methods=["continuity"]).scores
    assert score.sound_legs_cut_share <= most_cut
    assert score.planted_left_share <= most_left


def test_satellite(real):
    database = real("satellite")
    # 412588888 is heard off Cameroon and off China by turns.
    shared = [412331088, 412588888, 416241500, 567000000, 666000001]
    assert column(database, "select mmsi from vessels where is_shared order by 1") == shared
    assert_scores(database, 0.005, 0.07)


@pytest.mark.slow
def test_the_staten_island_ferries(real):
    database = real("ny_ferries")

    def terminal(lat, lon):
        piers = [(-74.0725, 40.6440), (-74.0130, 40.7008)]
        return next((pier for pier in piers if GLOBE.inv(lon, lat, *pier)[2] <= 600), None)

    query = """
        select [origin_lat, origin_lon], [destination_lat, destination_lon] from voyages
        where mmsi = ?
    """
    for mmsi, expected in {366952790: 104, 367000150: 63}.items():
        ends = [{terminal(*a), terminal(*b)} - {None} for a, b in rows(database, query, mmsi)]
        assert sum(len(both) == 2 for both in ends) == pytest.approx(expected, rel=0.05)
        assert len(ends) == pytest.approx(expected, rel=0.05)
    assert_scores(database, 0.0065, 0.15)


@pytest.mark.slow
def test_a_day_in_us_waters(real):
    database = real("us_day")
    query = "select sum(distance_nm) from timeline where mmsi = 367347650"
    assert column(database, query) == [pytest.approx(183, rel=0.01)]
    assert_scores(database, 0.01, 0.08)


def test_binned_stamps(real):
    database = real("bahamas_binned")
    assert column(database, "select mmsi from vessels where is_shared") == []
    assert column(database, "select stamp_step_s from source_traits") == [300]
    assert_scores(database, 0.03, 0.42)


def test_guadeloupe(real):
    database = real("guadeloupe")
    query = "select distance_nm > 20 from voyages where mmsi = 228008600"
    assert column(database, query) == [True] * 5
    query = "select round(unheard_s / 3600, 1) from stops where mmsi = 329003100"
    assert column(database, query) == [9.6]


@pytest.mark.slow
def test_the_timeline_crosses_a_line_on_the_seine_as_often_as_the_ships_did(real):
    database = real("vernon")
    # The meridian of the bridge at Vernon. A ship has crossed once it is 100 m beyond.
    lon, margin = 1.4875, 0.0014
    query = """
        select mmsi, list(lon > $1 order by ts) from positions
        where abs(lon - $1) between $2 and 1 and abs(lat - 49.1) < 1 group by mmsi
    """
    sides = rows(database, query, lon, margin)
    expected = sum(a != b for _, each in sides for a, b in itertools.pairwise(each))
    query = """
        select sum(st_npoints(st_intersection(
            geom, st_makeline(st_point($1, 49.0), st_point($1, 49.2))
        ))) from timeline
    """
    assert expected > 50
    assert column(database, query, lon) == [pytest.approx(expected, rel=0.05)]
