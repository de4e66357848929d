"""The answers follow the timeline, whatever changes it; and they can be checked and exported."""

import csv
import json
import shlex

import geopandas
import pytest
from typer.testing import CliRunner

from aisduck import AisduckError, Database
from aisduck.cli import app
from tests.answers.support import box, line, write_zones
from tests.support import ANSWERS, column, results, store, write_csv
from tests.timeline.support import follow

SHAPES = {"=quay": box(8.44, 55.46, 8.46, 55.47), "gate": line([8.3, 55.4], [8.3, 55.5])}


def day(n):
    """Two ferries that leave Esbjerg side by side, and come back."""
    orders = (1200, 0, 0), (1800, 12, 270), (1800, 12, 90), (1200, 0, 0)
    when = {"start_s": n * 7200 + 1, "step_s": 60, "lon": 8.45}
    return [
        r for k in (0, 1) for r in follow(*orders, lat=55.465 + k / 500, mmsi=219000001 + k, **when)
    ]


def sizes(database):
    return [column(database, f"select count(*) from {name}")[0] for name in ANSWERS]


@pytest.mark.slow
def test_every_build_keeps_them_current(make, tmp_path, caplog):
    database = make(day(0), thresholds="paper")
    database.add_zones(write_zones(tmp_path / "z.geojson", **SHAPES))
    database.find_encounters(distance=300, pause=0)
    first = results(database, ANSWERS)
    assert sizes(database) == [1, 4, 4, 4, 1]

    store(database, day(1))
    assert database.build(thresholds="paper").built.is_incremental
    assert sizes(database) == [1, 6, 6, 8, 2]
    assert database.check().differences == []

    database.build(tracks_only=True)
    assert database.zones()[0].n_passages == 0 and "nothing is counted" in caplog.text
    assert sizes(database) == [0] * 5 and "empty until a full build" in caplog.text
    with pytest.raises(AisduckError, match="tracks_only"):
        database.port_calls()

    database.forget(2)
    database.build(thresholds="paper")
    assert results(database, ANSWERS) == first

    database.connection.execute(
        "delete from gate_crossings where mmsi = 219000002; update encounters set distance_m = 1; "
        "update places set n_calls = 9; update stops set place_id = 1 where mmsi = 219000001"
    )
    assert {(d.what, d.mmsi) for d in database.check().differences} == {
        *[("gate_crossings", 219000002), ("encounters", 219000001)],
        *[("places", None), ("stops", 219000001)],
    }


def test_the_commands_and_every_export(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)

    def run(command, code=0):
        done = CliRunner().invoke(app, shlex.split(command))
        assert done.exit_code == code, done.exception
        return done.stdout if code == 0 else str(done.exception)

    write_zones(tmp_path / "z.geojson", **SHAPES)
    with Database() as database:
        database.load(write_csv(tmp_path / "a.csv", day(0)))
    assert "There is no gate yet" in run("export a.csv.gz --what gate_crossings", 1)
    assert "=quay" in run("zones add z.geojson")
    assert "Gate crossings                     4" in run("run --bbox 8,55,8.455,56")
    with Database(read_only=True) as database:
        assert database.zones() and "leaves out all or part of '=quay'." in caplog.text
    assert "Find the encounters first" in run("export a.csv.gz --what encounters", 1)
    assert json.loads(run("encounters --distance 300 --json"))["close_approach"] == 1
    assert [zone["n_passages"] for zone in json.loads(run("zones list --json"))] == [4, 4]
    assert "cells with traffic" in run("export d.tif --what density --cell 500 --bbox 8,55,9,56")

    counts = dict(zip(ANSWERS, [1, 4, 4, 4, 1], strict=True)) | {"zones": 2}
    with Database(read_only=True) as database:
        for (what, n), suffix in zip(counts.items(), [".gpkg", ".geojson"] * 3, strict=True):
            assert database.export(f"{what}{suffix}", what) == n
            assert (
                geopandas.read_file(f"{what}{suffix}")
                .within(
                    geopandas.GeoSeries.from_wkt(["POLYGON ((8 55, 9 55, 9 56, 8 56, 8 55))"])[0]
                )
                .tolist()
                == [True] * n
            )
        database.export("v.csv", "zone_visits", where="flag = 'DK' and exit_seen")
        assert len(database.gate_crossings("direction = 'west'")) == 2
    with (tmp_path / "v.csv").open() as file:
        assert [row["zone_name"] for row in csv.DictReader(file)] == ["'=quay"] * 2

    assert run("zones remove z.geojson").count("Removed") == 2
    run("encounters --clear")
    answers = json.loads(run("info --json"))["built"]["answers"]
    assert (answers["busiest"], answers["zone_visits"], answers["encounters"]) == (
        {"Esbjerg": 4},
        None,
        None,
    )
