"""The invented ships in tests/cases/ships, each with a fault that real data has."""

from pathlib import Path

import pytest

from aisduck import Database
from tests.support import column, rows
from tests.timeline.support import faults, states

CASES = Path(__file__).parents[1] / "cases" / "ships"
SHARED, SATELLITE, FAST, FERRY, STALE, BINNED, SPRINT, ABSENT, DRIFT, CORNER = range(
    999000001, 999000011
)


@pytest.fixture(scope="module", params=["alpha", "continuity"])
def ships(request):
    with Database(":memory:") as database:
        database.load(CASES)
        database.build(method=request.param)
        yield database


def miles(database, mmsi):
    """The distance of the timeline. Under continuity, the tracks must be all but as long."""
    query = "select sum({}) from {} where mmsi = ?"
    [sailed] = column(database, query.format("distance_nm", "timeline"), mmsi)
    if database.settings().method == "continuity":
        [tracked] = column(database, query.format("length_nm", "tracks"), mmsi)
        assert tracked == pytest.approx(sailed, rel=0.03)
    return sailed


def left_out(database, mmsi):
    query = "select reason, count(*) from judged_positions where mmsi = ? and reason is not null"
    return dict(rows(database, f"{query} group by all", mmsi))


def test_the_timeline_is_sound(ships):
    assert faults(ships) == {}


def test_a_moored_ship_and_one_half_a_world_away(ships):
    assert column(ships, "select mmsi from vessels where is_shared") == [SHARED]
    assert [states(ships, SHARED, n) for n in (1, 2)] == [["stopped"], ["under_way"]]
    assert rows(ships, "select ship_no, lat from stops where mmsi = ?", SHARED) == [(1, 36)]
    assert rows(ships, "from voyages where mmsi = ?", SHARED) == []


def test_six_crossings_with_short_calls(ships):
    query = "select distance_nm from voyages where mmsi = ?"
    assert column(ships, query, FERRY) == pytest.approx([4.5] * 6, abs=0.01)


def test_a_voyage_says_that_it_was_unheard_for_200_days(ships):
    assert states(ships, ABSENT) == ["stopped", "under_way", "unheard", "under_way", "stopped"]
    query = "select unheard_s / 86400 from voyages where mmsi = ?"
    assert column(ships, query, ABSENT) == [pytest.approx(200, abs=0.01)]


@pytest.mark.parametrize(
    ("mmsi", "expected_nm"),
    [(FAST, 29), (CORNER, 8.1), (DRIFT, 12.8), (SATELLITE, 59), (STALE, 83)],
)
def test_one_passage_of_the_right_length(ships, mmsi, expected_nm):
    assert [state for state in states(ships, mmsi) if state != "stopped"] == ["under_way"]
    assert miles(ships, mmsi) == pytest.approx(expected_nm, rel=0.01)
    if ships.settings().method == "continuity":
        assert column(ships, "select count(*) from tracks where mmsi = ?", mmsi) == [1]


def test_a_drift_is_no_stop(ships):
    assert states(ships, DRIFT) == ["under_way"]


def test_rounded_stamps_and_a_sprint_lose_no_report(ships):
    assert left_out(ships, BINNED) == left_out(ships, SPRINT) == {}


def test_only_the_repeats_of_a_stale_feed_are_dropped(ships):
    query = "select count(*) - count(distinct (lat, lon)) from positions where mmsi = ?"
    assert left_out(ships, STALE) == {"stale_position": column(ships, query, STALE)[0]}


def test_the_traits_of_the_sources_are_told(ships):
    query = """
        select stamp_step_s, n_stale > 0 from source_traits join files using (file_id)
        where path like '%' || ? || '.csv'
    """
    assert rows(ships, query, "binned_stamps") == [(300, False)]
    assert rows(ships, query, "stale_positions") == [(None, True)]
    assert rows(ships, query, "sprint_no_sog") == [(None, False)]
    said = str(ships.summary())
    assert "stamps rounded to 5 min in 1 file" in said
    assert "positions repeated under new stamps in 1 file" in said
