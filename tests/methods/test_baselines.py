import pytest

from tests.support import at, column, northbound, rows

pytestmark = pytest.mark.tracks_only


def sizes(database):
    return column(database, "select n_points from tracks order by track_id")


def test_zhao_drops_reports_whose_own_clock_disagrees(make):
    seconds = [2, 7, 8, 57, 56, None, 32]
    given = [row | {"second": s} for row, s in zip(northbound(7, start_s=2), seconds, strict=True)]
    database = make(given, method="zhao")
    assert rows(database, "select ts, reason from outliers order by ts") == [
        (at(s), "clock_mismatch") for s in (122, 242, 362)
    ]
    assert sizes(database) == [4]
    assert sizes(make(given, method="zhao", zhao_max_delay=30)) == [7]


def test_zhao_splits_on_gap_and_speed_but_rejoins_on_speed_alone(make):
    given = northbound(3) + northbound(3, start_s=721, lat=54.02) + northbound(3, 60, 10, 901, 55)
    database = make(given, method="zhao")
    query = "select ts, cut_gap, cut_speed from segments where is_split order by ts"
    assert rows(database, query) == [(at(721), True, False), (at(901), False, True)]
    assert sizes(database) == [6, 3]
    assert sizes(make(northbound(4, sog=15.1), method="zhao")) == []
    assert sizes(make(northbound(4, sog=15.1), method="zhao", zhao_max_speed=16)) == [4]


def test_guo_drops_the_second_report_of_a_pair_and_never_splits(make):
    given = northbound(4) + northbound(4, start_s=90000, lat=55)
    for row, cog in zip(given, [0, 120, 359.9, 0, 0, 0, 0, 0], strict=True):
        row["cog"] = cog
    given[7]["lat"] += 0.01
    database = make(given, method="guo")
    assert rows(database, "select ts, reason from outliers order by ts") == [
        (at(120), "sharp_turn"),
        (at(90180), "position_jump"),
    ]
    assert sizes(database) == [6]
    assert sizes(make(given, method="guo", guo_max_turn_rate=3, guo_max_speed=50)) == [8]


def test_none_gives_one_track_for_each_mmsi(make):
    given = (
        northbound(3, mmsi=1) + northbound(3, start_s=9e4, lat=0, mmsi=1) + northbound(1, mmsi=2)
    )
    database = make(given, method="none")
    assert sizes(database) == [6, 1]
    assert rows(database, "from outliers") == rows(database, "from thresholds") == []
