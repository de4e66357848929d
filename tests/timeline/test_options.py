"""What the options of a build do to the timeline, and what they leave alone."""

import json
import pickle
from dataclasses import replace

import pytest

from aisduck import Settings
from aisduck.errors import AisduckError
from aisduck.settings import METHODS
from tests.support import column, invoked, rows, store, traffic, write_csv
from tests.timeline.support import faults, follow, move, sail, states

LIE, OUT, BACK, CALL = (1800, 0, 0), (1200, 12, 90), (1200, 12, 270), (300, 0, 0)
FERRY = follow(LIE, *[OUT, CALL, BACK, CALL] * 3, LIE)


def timeline(database):
    return [
        rows(database, f"{query} order by all")
        for query in (
            "from timeline",
            "from stops",
            "select * exclude (tracked_nm, n_tracks) from voyages",
            "select mmsi, is_shared from vessels",
        )
    ]


@pytest.mark.slow
def test_neither_the_method_nor_the_speed_filter_nor_a_second_copy_changes_it(make):
    positions, _ = traffic(2, n_vessels=6)
    positions = [row | {"mmsi": row["mmsi"] % 5} for row in positions]
    database = make(positions, min_sog=3, max_sog=10)
    expected = timeline(database)
    assert all(expected) and faults(database) == {}
    for method in METHODS[1:]:
        database.build(method=method)
        assert timeline(database) == expected, method
    store(database, positions)
    database.build()
    assert timeline(database) == expected


def test_a_stop_duration_that_is_given_is_strict(make, tmp_path):
    assert states(make(FERRY)).count("stopped") == 7
    write_csv(tmp_path / "ferry.csv", FERRY)
    done = invoked("run", "ferry.csv", "--stop-duration", 600, "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["built"]["stops"] == 2


@pytest.mark.slow
def test_continuity_has_a_cap_only_if_one_is_given(make):
    database = make(sail(range(1, 600, 10), sog=36.0), method="continuity")
    assert database.summary().built.track_points == 60
    assert database.build(database.settings(), max_sog=30).built.filtered == {"too_fast": 60}
    assert database.build(database.settings()).built.filtered == {"too_fast": 60}


def test_settings_remember_what_was_given():
    plain, strict = Settings(), Settings(max_sog=30, stop_duration=600)
    assert (plain.max_sog, plain.stop_duration) == (30, 600) and plain != strict
    assert strict.flags() == ["--max-sog", "30", "--stop-duration", "600"] and plain.flags() == []
    for settings in (plain, strict):
        copies = [
            Settings.from_json(settings.to_json()),
            Settings(**json.loads(settings.to_json())),
            Settings(**vars(settings)),
            pickle.loads(pickle.dumps(settings)),
            replace(settings),
        ]
        assert set(copies) == {settings}
    assert replace(plain, method="continuity").sog_cap is None
    assert Settings(tracks_only=True).flags() == ["--tracks-only"]


@pytest.mark.parametrize("method", ["alpha", "continuity"])
def test_tracks_only_leaves_the_tracks_and_no_stale_row(make, tmp_path, method):
    database = make(FERRY + sail(range(5, 3000, 30), lat=10.0), method=method)
    names = ("timeline", "timeline_points", "judged_positions", "stops", "voyages", "voyage_points")
    sizes = " union all ".join(f"select count(*) from {name}" for name in names)
    tracks = rows(database, "from tracks order by all")
    assert all(column(database, sizes))
    summary = database.build(method=method, tracks_only=True)
    assert not any(column(database, sizes))
    assert rows(database, "from tracks order by all") == tracks
    assert summary.built.timeline is None and "Stops" not in str(summary)
    assert database.check().ok
    with pytest.raises(AisduckError, match="tracks_only"):
        database.export(tmp_path / "stops.csv", "stops")


def test_explain_tells_the_periods_and_every_reason(make):
    reports = follow(LIE, OUT, LIE)
    [false] = move(reports, [70], 5000)
    database = make([*reports, reports[3], reports[4] | {"lat": None}])
    told = database.explain(211000001).timeline
    assert told.left_out == {"duplicate": 1, "no_position": 1, "position_jump": 1}
    assert told.points == len(reports) - 1
    assert [(each["ts"], each["reason"]) for each in told.disbelieved] == [(false, "position_jump")]
    database.close()
    text = invoked("explain", 211000001, "--db", database.path).stdout
    assert text.count("stopped") == 2 and text.splitlines()[-1].endswith("position_jump")


@pytest.mark.parametrize(
    ("method", "tracks_only"), [("alpha", False), ("alpha", True), ("continuity", True)]
)
def test_one_vessel_alone_still_calls_where_the_others_do(make, method, tracks_only):
    orders = LIE, OUT, CALL, OUT, LIE
    ships = [row for n in (1, 2, 3) for row in follow(*orders, mmsi=n, start_s=n * 86400 + 1)]
    database = make(ships, method=method, tracks_only=tracks_only)
    assert database.check(sample=1).differences == []
    (found,) = database.compare(["continuity"], vessel=1)
    assert found.tracks == 2


@pytest.mark.parametrize("has_sog", [True, False])
def test_a_ship_that_is_heard_outside_the_box_has_not_stopped_at_its_edge(make, has_sog):
    moored = follow(LIE, OUT, BACK, LIE, mmsi=1)
    brief = follow(LIE, (120, 25, 90), (120, 25, 270), LIE, mmsi=2)
    falsely = follow(LIE, LIE, mmsi=3)
    move(falsely, [60], 700, 90)
    reports = [row | ({} if has_sog else {"sog": None}) for row in moored + brief + falsely]
    database = make(reports, has_sog=has_sog, bbox=(7.9, 53.9, 8.001, 54.1))
    assert states(database, 1) == states(database, 2) == ["stopped", "unheard", "stopped"]
    assert states(database, 3) == ["stopped"]
    query = "select sum(unheard_s) from timeline group by mmsi order by mmsi"
    assert column(database, query) == [2400, 240, 0]
    assert faults(database) == {} and database.check().ok
