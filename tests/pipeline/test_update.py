"""`Database.update`, and what later data changes of earlier results."""

import pytest

from aisduck import AisduckError, Database, UsageError
from aisduck.ingest.options import ReadOptions
from aisduck.simulate import simulate
from aisduck.timeline.sittings import openings
from tests.answers.support import box, write_zones
from tests.support import at, column, northbound, results, rows, store, traffic, write_csv
from tests.timeline.support import follow, states

DAY = 86400
REST, OUT, BACK = (7200, 0, 0), (7200, 10, 90), (7200, 10, 270)


def later(make, reports, cut_s, prepare=lambda _: None):
    """A database of the reports before the cut, and the call that adds the rest and checks it."""
    database = make([p for p in reports if p["ts"] < at(cut_s)], method="continuity")
    prepare(database)

    def update():
        store(database, [p for p in reports if p["ts"] >= at(cut_s)])
        assert database.update().built.is_incremental and database.check().differences == []

    return database, update


def test_a_sitting_needs_six_hours_heard_on_both_sides_of_its_midnight():
    assert openings([1440, 1440, 359]) == [1]
    assert openings([359, 1440, 360]) == [2]
    assert openings([100] * 12) == [4, 8]


def test_an_update_keeps_options_thresholds_and_the_rows_that_it_does_not_touch(tmp_path):
    positions, _ = traffic(2, n_vessels=4, hours=6)
    (logs := tmp_path / "logs").mkdir()
    write_csv(logs / "a.csv", [p for p in positions if p["ts"] < at(4 * 3600)])
    settled = "from tracks where end_ts < ? order by all", at(2 * 3600)
    with Database(tmp_path / "a.duckdb") as database:
        database.load(logs, timezone="Etc/GMT-1")
        settings = database.build(min_points=4, alpha=0.1, tracks_only=True).built.settings
        limits, tracks = rows(database, "from thresholds"), rows(database, *settled)
        assert database.update() == database.summary() and len(rows(database, "from runs")) == 1

        write_csv(logs / "b.csv", [p for p in positions if p["ts"] >= at(4 * 3600)])
        (logs / "c.csv").write_text("mmsi,ts\n1,2\n")
        with pytest.raises(AisduckError, match=r"c\.csv"):
            database.update()
        summary = database.summary()
        assert summary.built.is_incremental and summary.built.settings == settings
        assert summary.built.positions == len(positions) and "fitted in build 1" in str(summary)
        assert summary.stored.last_ts == max(p["ts"] for p in positions) - (at(3600) - at(0))
        assert rows(database, "from thresholds") == limits
        assert tracks and rows(database, *settled) == tracks
        assert database.check().differences == []

        (logs / "c.csv").unlink()
        assert database.update(refit=True).built.fitted_run_id is None
        assert rows(database, "from thresholds") != limits and database.check().ok


def test_a_log_that_grows_by_a_line_that_was_half_written(tmp_path):
    simulate(tmp_path / "whole.log", 3000, seed=3)
    text, log = (tmp_path / "whole.log").read_bytes(), tmp_path / "live.log"
    with Database(":memory:") as live, Database(":memory:") as once:
        log.write_bytes(text[: text.index(b"\n", len(text) // 2) - 9])
        live.load(log)
        live.build(method="continuity")
        log.write_bytes(text)
        assert [outcome.status for outcome in live.load_news([], ReadOptions())] == ["grown"]
        assert "update()" in live.summary().warnings[0]
        with pytest.raises(AisduckError, match="has grown"):
            live.check()
        assert live.update().built.is_incremental
        once.load(log)
        once.build(method="continuity")
        assert results(live) == results(once) and live.summary().stored == once.summary().stored


def test_a_report_that_is_taken_back_and_speeds_that_come_late(tmp_path):
    lines = [f"1,{at(60 * n)},54.{n:03},8,10,0" for n in range(1, 40)]
    speedless = [line.replace(",10,0", ",,") for line in lines]
    for name, before, after in [
        ("cut", "\n".join(lines[:20]) + f"\n1,{at(1260)},54.021,8,1,", "\n".join(lines) + "\n"),
        ("late", "\n".join(speedless[:20]) + "\n", "\n".join(speedless[:20] + lines[20:]) + "\n"),
    ]:
        after = after.replace(lines[20], f"1,{at(1260)},54.021,8,1,5")
        with Database(":memory:") as database:
            (path := tmp_path / f"{name}.csv").write_text("mmsi,ts,lat,lon,sog,cog\n" + before)
            database.load(path)
            database.build(thresholds="paper", tracks_only=True)
            path.write_text("mmsi,ts,lat,lon,sog,cog\n" + after)
            assert database.update().built.is_incremental == (name == "cut")
            assert database.summary().stored.positions == 39 and database.check().ok


def test_a_stop_that_turns_out_to_be_a_drift_is_drawn_from_further_back(make):
    orders = [REST, OUT, REST, BACK] * 8 + [REST, (18600, 10, 90), (3000, 0.15, 0), (DAY, 0.6, 0)]
    database, update = later(make, follow(*orders, step_s=60), 3 * DAY)
    before = states(database)
    update()
    assert before[-1] == "stopped" and states(database) == before[:-1]


def test_a_visit_and_a_rendezvous_that_go_on_over_the_cut(make, tmp_path):
    def ask(database):
        database.add_zones(write_zones(tmp_path / "z.json", sea=box(-39.99, 39, -30, 41)))
        database.find_encounters(kind="rendezvous")

    orders = [REST, OUT, *[REST, (600, 10, 90)] * 28, (DAY, 0, 0)]
    sea = {"lat": 40, "lon": -40, "step_s": 150}
    reports = follow(*orders, **sea)
    end = {"lat": reports[-1]["lat"], "lon": reports[-1]["lon"], "step_s": 3000}
    reports += follow((60000, 0, 0), mmsi=211000002, start_s=3 * DAY - 20000, **end)
    database, update = later(make, reports, 3 * DAY, ask)
    update()
    assert column(database, "select count(*) from zone_visits group by mmsi") == [1, 1]
    assert column(database, "select duration_s from encounters") == [60000]


def test_thresholds_from_the_first_minutes_are_not_kept_in_silence(make):
    positions, _ = traffic(1, n_vessels=3, hours=8)
    database = make([p for p in positions if p["ts"] < at(1200)], tracks_only=True)
    store(database, [p for p in positions if p["ts"] >= at(1200)])
    assert "update(refit=True)" in database.update().warnings[-1]
    database.forget(1)
    assert column(database, "select fitted_run_id from runs order by run_id") == [None, 1, 1]


def test_thresholds_that_nobody_chose_are_fitted_until_they_rest_on_enough(make):
    database = make(northbound(1), tracks_only=True)
    for n, size in enumerate([100, 10_000, 100], 2):
        store(database, northbound(size, step_s=1, mmsi=n))
        database.update()
    assert column(database, "select fitted_run_id from runs order by run_id") == [None, 2, 3, 3]


def test_a_rotated_log_is_not_offered_for_dropping(tmp_path):
    reports, log = northbound(30), tmp_path / "ais.csv"
    with Database(":memory:") as database:
        write_csv(log, reports[:10])
        database.load(tmp_path)
        write_csv(log, reports[:20]).rename(tmp_path / "ais.csv.1")
        write_csv(log, reports[20:])
        new, old = database.load_news([], ReadOptions())
        assert (new.status, new.message, old.status) == ("loaded", None, "grown")
        write_csv(log, reports[21:])
        assert "db.forget(2)" in database.load_news([], ReadOptions())[0].message


def test_what_an_update_cannot_take():
    with Database(":memory:") as database:
        assert database.update().built is None
        with pytest.raises(UsageError, match="Name the files"):
            database.update(timezone="UTC")
        with pytest.raises(UsageError, match="load"):
            database.update(database.query("select 1 as mmsi"))


def test_silences_of_the_next_day_make_an_earlier_one_usual(make):
    gap, on = (1800, 10, 90, "silent"), (3600, 10, 90)
    orders = [REST, OUT, REST, BACK] * 8 + [on, gap, on, REST, OUT, (5400, 0, 0)]
    reports = follow(*orders, *[on, gap] * 3, on, REST, OUT, REST, step_s=60)
    database, update = later(make, reports, 3 * DAY)
    assert states(database).count("unheard") == 1
    update()
    assert "unheard" not in states(database)


def test_a_new_port_takes_away_a_rendezvous_of_days_before(make):
    # A bay of Sylt, with no listed port within a kilometre.
    bay = {"lat": 54.97, "lon": 8.42, "step_s": 180}
    reports = [p for n in (1, 2) for p in follow((4 * 3600, 0, 0), mmsi=211000000 + n, **bay)]
    reports += follow((3600, 0, 0), mmsi=211000003, start_s=3 * DAY, **bay)
    database, update = later(make, reports, DAY, lambda db: db.find_encounters(port_distance=1000))
    assert column(database, "select kind from encounters") == ["rendezvous"]
    update()
    assert column(database, "select kind from encounters") == []
