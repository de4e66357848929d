"""Figures from a plain-loop implementation over pyais, which should be met within 1%."""

from contextlib import ExitStack
from functools import cache
from pathlib import Path

import pytest

from aisduck import Database
from tests.support import rows

SAMPLE = Path(__file__).parents[1] / "data" / "noaa_ny_harbor.csv.gz"


@pytest.fixture(scope="module")
def log(corpus, tmp_path_factory):
    """Gives the database of a real log, built once."""
    folder = tmp_path_factory.mktemp("logs")
    with ExitStack() as stack:

        @cache
        def build(name):
            database = stack.enter_context(Database(folder / f"{name}.duckdb", threads=2))
            database.load(corpus / "raw" / name)
            database.build()
            return database

        yield build


@pytest.mark.parametrize(
    ("name", "kept", "tracks", "share_in_tracks"),
    [("guadeloupe.log", 8486, 1026, 0.91), ("vernon_20160331.log", 29123, 3064, 0.92)],
)
def test_real_logs(corpus, log, name, kept, tracks, share_in_tracks):
    summary = log(name).summary()
    built, stored = summary.built, summary.stored
    assert (built.kept, built.tracks) == pytest.approx((kept, tracks), rel=0.01)
    assert built.median_points == 4
    assert built.track_points / built.kept == pytest.approx(share_in_tracks, abs=0.005)
    kinds = stored.position_lines, stored.static_lines, stored.other_lines, stored.skipped_lines
    n_lines = len((corpus / "raw" / name).read_bytes().splitlines())
    assert sum(kinds) + sum(stored.rejects.values()) == stored.lines == n_lines


def test_guadeloupes_pooled_limits(log):
    query = """select metric, list_filter([lower, upper], lambda bound: bound is not null)
        from thresholds where length_bin_m is null"""
    assert dict(rows(log("guadeloupe.log"), query)) == {
        "gap_s": pytest.approx([90], rel=0.01),
        "distance_nm": pytest.approx([0.153], rel=0.01),
        "speed_change_kn": pytest.approx([0.8], rel=0.01),
        "turn_rate_deg_s": pytest.approx([-0.766, 0.717], rel=0.01),
        "speed_deviation_kn": pytest.approx([-5.77, 3.92], rel=0.01),
    }


def test_the_sample_hour(tmp_path):
    with Database(tmp_path / "a.duckdb") as database:
        database.load(SAMPLE)
        summary = database.build()
        # The file's first row has the course -60.6, which stands for 349.
        first = rows(
            database, "select cog from positions where mmsi = 367000140 order by ts limit 1"
        )
    assert (summary.stored.positions, summary.stored.vessels, first) == (8689, 295, [(349.0,)])
