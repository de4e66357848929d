"""What the report's file holds."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from aisduck import AisduckError, Database, UsageError
from aisduck.report import ledger
from aisduck.report import page as pages
from aisduck.report.layers import UNITS_PER_DEGREE, Room, map_data
from aisduck.report.options import ReportOptions
from aisduck.thresholds.limits import Limits, Threshold
from tests.plot.support import eastbound, scene_of
from tests.support import aisduck, report, traffic

OUT = Path("report.html")
SAMPLE = Path(__file__).parents[2] / "data" / "noaa_ny_harbor.csv.gz"


@pytest.fixture
def no_figures(monkeypatch):
    monkeypatch.setattr(pages, "picture", lambda scene, options: b"png")


def data_in(content):
    return json.loads(re.search(rb'type="application/json">(.*?)</script>', content)[1])


def test_the_ledger_accounts_for_every_position(tmp_path):
    ship = eastbound(30) + [report(5000 + 60 * n, sog=sog) for n, sog in enumerate([0, 0, 50, 10])]
    with scene_of(tmp_path, ship) as scene:
        lines, positions = ledger.lines(scene.summary.stored), ledger.positions(scene.built)
    assert lines[:2] == [(0, "Lines read", 34), (1, "Position reports", 34)]
    assert positions == [
        (0, "Positions", 34),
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


def test_a_small_database_is_on_the_map_whole_to_the_metre(tmp_path):
    ship = [report(60 * n, -30 + n % 2 / 1000, -20 + n / 400) for n in range(9)]
    with scene_of(tmp_path, ship, method="none") as scene:
        data, notes = map_data(scene, Room())
    assert notes == ["Lines break where a vessel was silent for over an hour."]
    for axis in ("lat", "lon"):
        degrees = np.cumsum(data["lines"][axis]) / UNITS_PER_DEGREE
        assert degrees == pytest.approx([row[axis] for row in ship], abs=1e-5)


@pytest.mark.slow
def test_a_large_one_is_sampled_and_simplified_and_says_so(tmp_path, no_figures):
    room = Room(reports=3000, tracks=150, vertices=400, stops=2, outliers=5)
    with scene_of(tmp_path, *traffic(seed=2), tracks_only=False) as scene:
        content, _ = pages.page(scene, ReportOptions(OUT), room)
        total = scene.built
    data = data_in(content)
    assert len(data["tracks"]["track_id"]) < total.tracks / 2
    assert len(set(data["tracks"]["vessel"])) > 3
    assert len(data["lines"]["lon"]) <= 400
    assert (len(data["stops"]["lon"]), len(data["outliers"]["lon"])) == (2, 5)
    assert len(data["vessels"]["id"]) == 12
    (note,) = re.findall(r'id="map-notes".*', content.decode())
    for words in (
        "Sampled: the earliest tracks",
        "Simplified",
        f"2 of {total.stops} stops",
        "5 of",
    ):
        assert words in note


def test_the_map_shrinks_until_the_page_fits(tmp_path, no_figures):
    with scene_of(tmp_path, *traffic(seed=2)) as scene:
        room = Room(reports=40_000, tracks=4000)
        whole, no_notes = pages.page(scene, ReportOptions(OUT), room)
        small, notes = pages.page(scene, ReportOptions(OUT), room, most_bytes=len(whole) - 10_000)
    assert len(small) <= len(whole) - 10_000
    assert notes and not no_notes


def test_online_tiles_are_an_opt_in(tmp_path, no_figures):
    url = "https://{s}.tiles.invalid/{z}/{x}/{y}.png"
    with scene_of(tmp_path, eastbound(5)) as scene:
        plain, tiled = (pages.page(scene, ReportOptions(OUT, t), Room())[0] for t in (None, url))
    assert "tiles" not in data_in(plain)
    assert b"img-src data: ;" in plain
    assert data_in(tiled)["tiles"] == {"url": url, "credit": "tiles.invalid"}
    assert b"img-src data: https://*.tiles.invalid;" in tiled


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


def test_with_nothing_to_show_it_says_so(tmp_path, no_figures):
    with Database(tmp_path / "new.duckdb") as database:
        with pytest.raises(AisduckError, match="No tracks have been built"):
            database.report(tmp_path / OUT)
        assert not (tmp_path / OUT).exists()
    with scene_of(tmp_path, [report(0, lat=None)], tracks_only=False) as scene:
        content, _ = pages.page(scene, ReportOptions(OUT), Room())
    assert b"no tracks, stops or dropped reports" in content
    assert b"<script" not in content


@pytest.mark.slow
def test_run_writes_a_report_that_names_no_folder(tmp_path):
    refused = aisduck("run", SAMPLE, "--report", "report.txt", cwd=tmp_path)
    assert refused.returncode == 2
    assert not list(tmp_path.iterdir())
    done = aisduck("run", SAMPLE, "--report", OUT, "--json", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    content = (tmp_path / OUT).read_bytes()
    assert len(data_in(content)["tracks"]["track_id"]) == json.loads(done.stdout)["built"]["tracks"]
    assert len(data_in(content)["vessels"]["id"]) == 295
    assert SAMPLE.name.encode() in content
    assert str(SAMPLE.parent).encode() not in content
