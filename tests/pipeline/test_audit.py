"""A build that goes wrong is caught before it is published."""

from unittest.mock import Mock

import pytest

from aisduck import AisduckError, Database, Reporter, Settings
from aisduck.engine.space import Space
from aisduck.pipeline import incremental
from aisduck.pipeline.audit import AuditError
from aisduck.pipeline.builder import build
from aisduck.thresholds.limits import Limits
from tests.support import at, built, column, results, store, traffic, write_csv

BUT_ONE = "qualify row_number() over (order by mmsi, {0} desc) > 1"
TIMELINE_STEPS = ("judged_stretches", "timeline", "stops")
# For each fault: the step whose result is spoilt, how, and what the message must say.
FAULTS = {
    "a lost report": ("outliers", f"from (ROWS) {BUT_ONE.format('ts')}", "no outcome"),
    "a report twice": ("outliers", "from (ROWS) union all (from (ROWS) limit 1)", "more than one"),
    "another report": ("outliers", "select * replace (lat + 1e-6 as lat) from (ROWS)", "outcome"),
    "its own duplicate": ("crowded_positions", "from (ROWS) union all from (ROWS)", "duplicates"),
    "time runs back": ("points", "from (ROWS) order by track_id, ts desc", "times do not rise"),
    "a lost track": ("tracks", f"from (ROWS) {BUT_ONE.format('track_id')}", "do not agree"),
    "a wrong end": ("tracks", "select * replace (start_lat as end_lat) from (ROWS)", "not agree"),
    "a lost period": ("timeline", f"from (ROWS) {BUT_ONE.format('period_id')}", "a timeline"),
    "a hole": (
        "timeline",
        "select * replace (start_ts + interval 1 second as start_ts) from (ROWS)",
        "has a hole",
    ),
    "a wrong stop": ("stops", "select * replace (2 as ship_no) from (ROWS)", "unlike its stops"),
    "an unjudged report": (
        "judged_stretches",
        "select * replace (last_no - 1 as last_no) from (ROWS)",
        "no period",
    ),
    "a wrong count": ("spans", "from (ROWS) where cut is null", "no outcome"),
}


def spoil(patch, fault):
    step, how, words = FAULTS[fault]
    define = Space.define

    def spoiling(self, kind, name, query):
        define(self, kind, name, how.replace("ROWS", f"{query}\n") if name == step else query)

    patch.setattr(Space, "define", spoiling)
    return pytest.raises(AisduckError, match=f"{words}.* MMSI 2110000.*bug in aisduck")


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    with built(tmp_path_factory.mktemp("audit") / "a.duckdb", *traffic(6, 3, 2)) as database:
        yield database


@pytest.mark.parametrize("fault", FAULTS)
def test_the_earlier_tracks_stay(database, monkeypatch, fault):
    before = results(database)
    with spoil(monkeypatch, fault):
        database.build(alpha=0.2, tracks_only=FAULTS[fault][0] not in TIMELINE_STEPS)
    assert results(database) == before


def test_counts_must_be_those_of_the_tables(database, monkeypatch):
    count = Space.count
    monkeypatch.setattr(Space, "count", lambda self, name: count(self, name) + (name == "legs"))
    with pytest.raises(AisduckError, match=r"as `kept`.*bug in aisduck"):
        database.build()


@pytest.fixture
def add_day(database, tmp_path):
    """A database with a file that is not built yet, and the call that builds it."""
    positions, statics = traffic(6, 3, 4)
    limits = Limits.stored(database.connection)
    with Database(tmp_path / "daily.duckdb") as daily:

        def update():
            build(daily.connection, Settings(thresholds="saved.csv"), limits, Reporter())

        store(daily, [p for p in positions if p["ts"] < at(7200)], statics)
        update()
        store(daily, [p for p in positions if p["ts"] >= at(7200)])
        yield daily, update


def test_an_incremental_build_is_audited(add_day, monkeypatch):
    daily, update = add_day
    before = results(daily)
    with monkeypatch.context() as patch, spoil(patch, "a lost report"):
        update()
    assert results(daily) == before
    update()
    assert column(daily, "select is_incremental from runs order by run_id") == [False, True]
    assert daily.check().differences == []


def test_tables_that_were_edited_are_built_again_in_full(add_day, caplog):
    daily, update = add_day
    daily.connection.execute("delete from track_points where ts < ?", [at(900)])
    update()
    assert "have been edited" in caplog.text
    assert not daily.summary().built.is_incremental
    assert daily.check().differences == []


def test_a_log_that_has_grown_is_not_taken_for_an_edit(tmp_path, monkeypatch):
    positions, _ = traffic(6, 3, 2)
    with Database(":memory:") as database:
        database.load(write_csv(tmp_path / "a.csv", positions[:-50]))
        database.build(tracks_only=True)
        write_csv(tmp_path / "a.csv", positions)
        monkeypatch.setattr(incremental, "_extend", Mock(side_effect=AuditError("a bug")))
        with pytest.raises(AuditError):
            database.update()
