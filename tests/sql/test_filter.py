"""Each position gets one outcome: given rows, expected reasons."""

from collections import Counter

import pytest

from tests.support import at, column, northbound, report, rows

pytestmark = pytest.mark.tracks_only


def reasons(make, given, **settings):
    """The view's reasons in time order, after checking that the build counted the same."""
    database = make(given, **settings)
    found = column(database, "select reason from filtered_positions order by ts, lat, reason desc")
    built = database.summary().built
    assert Counter(built.filtered) + Counter({None: built.kept}) == Counter(found)
    return found


def test_speed_bounds_are_kept(make):
    given = [report(10 * i, sog=sog) for i, sog in enumerate([None, 0.9, 1.0, 30.0, 30.1])]
    assert reasons(make, given) == ["no_speed", "too_slow", None, None, "too_fast"]
    assert reasons(make, given, min_sog=0, max_sog=1) == ["no_speed", None, None] + ["too_fast"] * 2


def test_the_first_reason_wins(make):
    given = [
        report(0, lat=None, sog=0),
        report(1, lon=181, sog=0),
        report(2, lat=60, sog=0),
        report(3, sog=0),
        report(10, sog=0),
        report(19),
        report(30),
    ]
    assert reasons(make, given, bbox=(7, 53, 8, 54), start=at(10), end=at(30)) == [
        "no_position",
        "no_position",
        "outside_area",
        "outside_period",
        "too_slow",
        None,
        "outside_period",
    ]


def test_an_area_across_180(make):
    given = [report(10 * i, 0, lon) for i, lon in enumerate([169, 170, 180, -170, -169, 0])]
    out = "outside_area"
    assert reasons(make, given, bbox=(170, -5, -170, 5)) == [out, None, None, None, out, out]


def test_a_coarse_fix_gives_way_to_a_fine_one_within_an_hour(make):
    fine = 2 * 3600 + 1800
    given = [report(fine + shift, msg_type=27) for shift in (-3601, -3600, -5, 3600, 3603)]
    given += [report(fine, sog=0, msg_type=1), report(fine + 9, msg_type=27, mmsi=2)]
    given += [report(fine + 3700, lat=None, msg_type=1)]
    coarse = "coarse_fix"
    expected = [None, coarse, coarse, "too_slow", None, coarse, None, "no_position"]
    assert reasons(make, given) == expected


def test_duplicates(make):
    given = [report(0, cog=None), report(0.5, lat=54.1), report(1.9, cog=None)]
    # A duplicate of a duplicate is one too; two whole seconds later is not.
    given += [report(3, cog=None), report(5, cog=None), report(5.5, cog=None, mmsi=2)]
    assert reasons(make, given) == [None, None, "duplicate", "duplicate", None, None]


@pytest.mark.parametrize("order", [1, -1])
def test_one_report_at_an_instant(make, order):
    given = [report(0, lat=54.2), report(0, lat=54.1, lon=9), report(0, lat=54.1), report(0, 54.2)]
    database = make(given[::order])
    assert rows(database, "select lat, lon, reason from filtered_positions order by all") == [
        (54.1, 8, None),
        (54.1, 9, "same_time"),
        (54.2, 8, "duplicate"),
        (54.2, 8, "same_time"),
    ]


def test_continuity_keeps_reports_from_two_places_at_one_instant(make):
    given = [report(0), report(0, lat=54.0002), report(0, lat=54.0003)]
    assert reasons(make, given) == [None, "same_time", "same_time"]
    assert reasons(make, given, method="continuity") == [None, "same_time", None]
    assert rows(make(given, method="continuity"), "from track_points") == []


def test_without_a_sog_column_speed_comes_from_the_neighbours(make):
    given = northbound(6)
    given[2]["lat"] += 1
    given += [report(360 + 60 * i, given[-1]["lat"]) for i in range(2)] + [report(999, mmsi=2)]
    given = [row | {"sog": None, "cog": None} for row in given]
    expected = [None, None, "too_fast", None, None, None, "too_slow", "too_slow", "no_speed"]
    assert reasons(make, given, has_sog=False) == expected


def test_without_a_sog_column_the_summary_says_what_is_skipped(make):
    given = [row | {"sog": None, "cog": None} for row in northbound(5)]
    database = make(given, has_sog=False)
    assert any("no SOG column" in warning for warning in database.summary().warnings)
    assert rows(
        database, "select distinct metric from thresholds where n_pairs > 0 order by 1"
    ) == [
        ("distance_nm",),
        ("gap_s",),
    ]
