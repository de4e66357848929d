import pytest

from tests.support import NM_PER_DEGREE, column, report, rows

pytestmark = pytest.mark.tracks_only

METRICS = "gap_s, distance_nm, speed_change_kn, turn_rate_deg_s, speed_deviation_kn"


def test_the_five_metrics(make):
    given = [report(0, 54.0, sog=12.0, cog=350), report(360, 54.02, sog=11.2, cog=26)]
    [pair] = rows(make([*given, report(100, mmsi=2)]), f"select {METRICS} from pairs")
    distance = 0.02 * NM_PER_DEGREE
    assert pair == pytest.approx((360, distance, 0.8, 36 / 360, 11.6 - distance * 10), abs=1e-5)
    assert pair[2] == 0.8


def test_turns_are_signed_and_wrapped(make):
    given = [report(10 * i, cog=cog) for i, cog in enumerate([10, 350, 170, 170.1, None, 5])]
    turns = column(make(given), "select turn_rate_deg_s from pairs order by ts")
    assert turns == [-2, -18, 0.01, None, None]


def test_distance_across_180_and_to_the_antipode(make):
    given = [report(0, 0, 179.5), report(10, 0, -179.5), report(20, 0, 0.5)]
    distances = column(make(given), "select distance_nm from pairs order by ts")
    assert distances == pytest.approx([NM_PER_DEGREE, 180 * NM_PER_DEGREE])


def test_a_filtered_report_is_no_neighbour(make):
    given = [report(0), report(10, sog=0), report(25.5)]
    assert column(make(given), "select gap_s from pairs") == [25.5]
