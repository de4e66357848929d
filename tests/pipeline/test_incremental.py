"""Adding files with saved thresholds gives what a full build gives."""

import random

import pytest

from aisduck import Database, Reporter, Settings
from aisduck.pipeline.builder import build
from aisduck.thresholds.limits import Limits
from tests.support import at, built, column, northbound, results, store, traffic
from tests.timeline.support import follow, states

SETTINGS = Settings(thresholds="saved.csv", min_points=5)


def grow(tmp_path, parts, limits):
    """Add the parts one by one, and check each step against a database built in one go."""
    with Database(tmp_path / "daily.duckdb") as daily, Database(tmp_path / "full.duckdb") as full:
        for number, part in enumerate(parts):
            for database in (daily, full):
                store(database, *part)
            build(daily.connection, SETTINGS, limits, Reporter())
            assert daily.summary().built.is_incremental == (number > 0)
            if number > 0:
                full.connection.execute("delete from runs")
                build(full.connection, SETTINGS, limits, Reporter())
                assert results(daily) == results(full)
                assert not full.summary().built.is_incremental


def fitted(tmp_path, positions, statics):
    with built(tmp_path / "fit.duckdb", positions, statics, tracks_only=True) as database:
        return Limits.stored(database.connection)


@pytest.mark.slow
def test_day_by_day(tmp_path):
    positions, statics = traffic(0, n_vessels=10, hours=24)
    # Lengths and types arrive late, and change the bins of vessels already built.
    parts = [
        ([p for p in positions if at(a * 3600) <= p["ts"] < at(b * 3600)], statics[i::3])
        for i, (a, b) in enumerate([(0, 8.3), (8.3, 16), (16, 30)])
    ]
    grow(tmp_path, parts, fitted(tmp_path, positions, statics))


@pytest.mark.slow
def test_files_that_overlap_or_come_out_of_order(tmp_path):
    positions, statics = traffic(7, n_vessels=6, hours=24, coarse=True)
    rng = random.Random(7)
    late = [p for p in positions if p["ts"] > at(15 * 3600) and rng.random() < 0.3]
    early = [p for p in positions if p["ts"] < at(6 * 3600)]
    middle = [p for p in positions if at(6 * 3600) <= p["ts"] < at(20 * 3600)]
    speedless = [p | {"sog": None, "cog": None} for p in positions if p["ts"] > at(22 * 3600)]
    parts = [(middle, statics), (late,), (early,), (speedless, (), False), ([], statics)]
    grow(tmp_path, parts, fitted(tmp_path, positions, statics))


@pytest.mark.slow
def test_a_track_from_weeks_ago_learns_why_it_ended(tmp_path):
    limits = fitted(tmp_path, northbound(50), [])
    lying = northbound(2000, step_s=600, sog=0.0, start_s=4000, lat=54.2)
    parts = [(northbound(50) + lying,), (northbound(20, start_s=1_300_000, lat=54.2),)]
    grow(tmp_path, parts, limits)
    with Database(tmp_path / "daily.duckdb") as daily:
        last = column(daily, "select end_reason from tracks where end_ts = ?", at(49 * 60))
        assert last[0].startswith("gap")


def test_new_calls_make_an_old_pause_of_another_ship_a_call(tmp_path):
    orders = (1800, 0, 0), (600, 12, 90), (300, 0, 0), (600, 12, 90), (1800, 0, 0)
    first, second, third = (follow(*orders, mmsi=n, start_s=n * 86400 + 1) for n in (1, 2, 3))
    grow(tmp_path, [(first + second,), (third,)], fitted(tmp_path, first, []))
    with Database(tmp_path / "daily.duckdb") as daily:
        assert states(daily, 1).count("stopped") == 3


@pytest.mark.slow
def test_other_settings_rebuild_everything(tmp_path):
    positions, statics = traffic(1, n_vessels=3, hours=1)
    limits = fitted(tmp_path, positions, statics)
    with Database(tmp_path / "a.duckdb") as database:
        for settings in (SETTINGS, Settings(thresholds="saved.csv", min_sog=3)):
            store(database, positions, statics)
            build(database.connection, settings, limits, Reporter())
        assert column(database, "select is_incremental from runs") == [False, False]
