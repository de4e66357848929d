"""What the report's file holds."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from aisduck import AisduckError, Database, UsageError
from aisduck.cli import app
from aisduck.report import ledger
from aisduck.report.options import ReportOptions
from aisduck.report.room import Room
from aisduck.thresholds.limits import Limits, Threshold
from tests.plot.support import eastbound, scene_of
from tests.report.support import data_in, held, listed, written
from tests.support import aisduck, report, write_csv

OUT = Path("report.html")
SAMPLE = Path(__file__).parents[2] / "data" / "noaa_ny_harbor.csv.gz"


def test_the_ledger_accounts_for_every_position(tmp_path):
    ship = eastbound(30) + [report(5000 + 60 * n, sog=sog) for n, sog in enumerate([0, 0, 50, 10])]
    with scene_of(tmp_path, ship) as scene:
        lines, positions = ledger.lines(scene.summary.stored), ledger.positions(scene.built)
    assert lines[:2] == [(0, "Lines read", 34), (1, "Position reports", 34)]
    assert positions == [
        (0, "Positions for tracks", 34),
        (1, "In tracks", 30),
        (1, "Filtered out", 3),
        (2, "too slow", 2),
        (2, "too fast", 1),
        (1, "Dropped by the method", 1),
        (2, "fits neither neighbour", 1),
    ]


def test_the_table_of_thresholds():
    limits = Limits(
        (
            Threshold(0.05, None, "gap_s", None, 1234.5, 9, "pooled"),
            Threshold(0.05, None, "turn_rate_deg_s", -0.7661, 0.0, 9, "pooled"),
            Threshold(0.05, 50, "turn_rate_deg_s", -1.0, 2.0, 9, "bin"),
        )
    )
    assert ledger.threshold_table(limits) == (
        ["Time gap (s)", "Turn rate (°/s)"],
        [
            ("All, or unknown", [("≤ 1,234", False), ("−0.766 to 0", False)]),
            ("50 m or more", [("≤ 1,234", True), ("−1 to 2", False)]),
        ],
    )


@pytest.mark.tracks_only
def test_the_page_shrinks_until_it_fits(make, tmp_path, no_figures):
    database, room = make(eastbound(3000, step_s=10, lat=-30.0), method="none"), Room(vertices=6000)
    whole = written(database, tmp_path / OUT, room).read_bytes()
    small = written(database, tmp_path / OUT, room, len(whole) - 10_000).read_bytes()
    assert len(small) <= len(whole) - 10_000
    assert b"are simplified" in small and b"are simplified" not in whole


def test_online_tiles_are_an_opt_in(harbour, file, tmp_path, no_figures):
    url = "https://{s}.tiles.invalid/{z}/{x}/{y}.png"
    tiled = written(harbour, tmp_path / OUT, tiles=url)
    assert "tiles" not in data_in(file)
    assert b"img-src data: ;" in file.read_bytes()
    assert data_in(tiled)["tiles"] == {"url": url, "credit": "tiles.invalid"}
    assert b"img-src data: https://*.tiles.invalid;" in tiled.read_bytes()


def test_the_command_takes_the_filters_and_the_page_states_them(make, tmp_path, no_figures):
    with make(eastbound(61, mmsi=1) + eastbound(61, mmsi=2)) as database:
        path = database.path
    given = "--mmsi 2 --start 2021-07-01T00:30 --end 2021-07-02 --bbox -170,-80,170,80"
    more = [
        "--where",
        "mmsi < 5",
        "--where",
        "n_points > 1",
        "--title",
        "Mine",
        "--db",
        str(path),
        "-o",
        str(tmp_path / OUT),
    ]
    done = CliRunner().invoke(app, ["report", *given.split(), *more])
    assert done.exit_code == 0, done.output
    assert done.output.count("tests the method's tracks") == 1
    [ship] = listed(data_in(tmp_path / OUT), "ship_totals")
    assert (ship["ship"], ship["under_way_s"]) == ("2", 1800)
    text = (tmp_path / OUT).read_text(encoding="utf-8")
    for words in ("<h1>Mine", "vessel 2; from 2021-07-01 00:30 UTC", "ships where mmsi &lt; 5"):
        assert words in text


def test_once_a_file_has_changed_the_tracks_stand_in_and_the_page_says_so(tmp_path):
    with Database(tmp_path / "ais.duckdb") as database:
        database.load(write_csv(tmp_path / "a.csv", eastbound(31)))
        database.build(method="none")
        database.load(write_csv(tmp_path / "a.csv", eastbound(40)))
        found = held(database)
    assert listed(found.data, "ship_totals")[0]["under_way_s"] == 1800
    assert "rest on the method's tracks" in " ".join(found.samples)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((Path("report.pdf"),), r"end in \.html"),
        ((OUT, "osm"), "`tiles` takes"),
        ((OUT, "https://tiles.invalid/{z}/{x}.png"), "`tiles` takes"),
        ((OUT, "https://tiles.invalid/{z}/{x}/{y}?key={key}"), "`tiles` takes"),
        ((OUT, None, "Someone"), "needs `tiles`"),
    ],
)
def test_wrong_usage_is_named(arguments, message):
    with pytest.raises(UsageError, match=message):
        ReportOptions(*arguments)


def test_stored_calls_stay_in_the_report_when_no_track_can_stand_in(tmp_path):
    def moored(n):
        return write_csv(tmp_path / "a.csv", [report(180 * i, 55.46, 8.44, 0.0) for i in range(n)])

    with Database(tmp_path / "ais.duckdb") as database:
        database.load(moored(21))
        database.build()
        database.load(moored(30))
        data = held(database).data
    assert data["has_calls"] and not data["has_timeline"]


def test_a_ship_is_not_drawn_at_a_position_that_does_not_exist(make):
    [ship] = listed(held(make([report(0, 10.0, 20.0), report(60, 95.0, 20.0)])).data, "ship_totals")
    assert (ship["lat"], ship["lon"]) == (10, 20)


def test_with_nothing_built_it_says_so(tmp_path):
    with Database(":memory:") as database:
        with pytest.raises(AisduckError, match="No tracks have been built"):
            database.report(tmp_path / OUT)
        with pytest.raises(UsageError, match="no option shiptype"):
            database.report(tmp_path / OUT, shiptype="cargo")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_run_writes_a_report_that_names_no_folder(tmp_path):
    refused = aisduck("run", SAMPLE, "--report", "report.txt", cwd=tmp_path)
    assert refused.returncode == 2
    assert not list(tmp_path.iterdir())
    done = aisduck("run", SAMPLE, "--report", OUT, "--json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    content = (tmp_path / OUT).read_bytes()
    data = data_in(tmp_path / OUT)
    assert len(data["tracks"]["track_id"]) == json.loads(done.stdout)["built"]["tracks"]
    assert data["lists"]["ship_totals"]["total"] == 295
    assert SAMPLE.name.encode() in content
    assert str(SAMPLE.parent).encode() not in content
