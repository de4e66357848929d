"""What needs no spatial extension. CI runs this under DuckDB 2.0.1 too, which has none."""

import json

from aisduck import Database
from tests.releases.interface import unpack
from tests.support import aisduck, northbound, write_csv


def test_loading_fitting_comparing_and_forgetting(tmp_path):
    given = northbound(30) + northbound(30, start_s=9000)
    with Database(tmp_path / "a.duckdb") as database:
        database.load(write_csv(tmp_path / "a.csv", given))
        assert database.query("select count(*) as n from pairs").to_pylist() == [{"n": 59}]
        gaps = {row.upper for row in database.thresholds(alphas=[0.05]) if row.metric == "gap_s"}
        assert gaps == {60}
        found = database.compare(["continuity", "zhao", "none"])
        assert [(each.reports, each.tracks) for each in found] == [(60, 2), (60, 1), (60, 1)]
        database.forget(tmp_path / "a.csv")
        assert database.summary().stored.positions == 0


def test_reading_a_built_file(tmp_path):
    unpack("0.1.0", tmp_path)
    built = json.loads(aisduck("info", "--json", cwd=tmp_path).stdout)["built"]
    done = aisduck("sql", "select count(*) as n from track_points", "--json", cwd=tmp_path)
    assert json.loads(done.stdout) == [{"n": built["track_points"]}]
