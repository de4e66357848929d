"""What `aisduck plot` writes, and what it refuses."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image

from aisduck import AisduckError, Database, UsageError
from aisduck.plot.options import KINDS
from tests.plot.support import eastbound
from tests.support import aisduck, built, report, said, store, traffic

A = 211000001


def options_for(kind):
    return {"dpi": 40} | ({"vessel": A, "method": "continuity"} if kind == "vessel" else {})


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("plot") / "ais.duckdb"
    positions, statics = traffic(seed=1, n_vessels=5, hours=2)
    name = {"mmsi": A, "name": "$\\frac{ <b>\x01船 $"}
    built(path, positions, [*statics, name]).close()
    return path


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_draws_from_a_read_only_file(path, tmp_path, kind):
    with Database(path, read_only=True) as database:
        database.plot(kind, tmp_path / "figure.png", **options_for(kind))
    with Image.open(tmp_path / "figure.png") as image:
        assert len(image.getcolors(2**24)) > 50


@pytest.mark.slow
def test_vector_formats_are_sound_and_repeatable_whatever_a_ship_is_called(path, tmp_path):
    for name, threads in (("a.svg", 1), ("b.svg", 2)):
        with Database(path, read_only=True, threads=threads) as database:
            database.plot("vessel", tmp_path / name, vessel=A, alpha=0.05)
    with Database(path, read_only=True) as database:
        database.plot("traffic", tmp_path / "c.PDF", title="$\\frac{ 船 $")
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert (tmp_path / "c.PDF").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("tracks", "no vessel is moving"),
        ("density", "no vessel is moving"),
        ("smoothness", "no vessel is moving"),
        ("thresholds", "No vessel has two reports"),
        ("speed", "No position has a reported speed"),
        ("vessel", "No report of vessel 211000001 passed the filter"),
    ],
)
def test_an_empty_result_is_a_message_and_the_old_picture_stays(tmp_path, kind, message):
    speedless = [report(60 * n, sog=None) for n in range(5)]
    out = tmp_path / "out" / "figure.png"
    out.parent.mkdir()
    out.write_bytes(b"earlier")
    with (
        built(tmp_path / "ais.duckdb", speedless, tracks_only=True) as database,
        pytest.raises(AisduckError, match=message),
    ):
        database.plot(kind, out, **options_for(kind))
    assert [file.read_bytes() for file in out.parent.iterdir()] == [b"earlier"]


@pytest.mark.slow
def test_other_empty_results(tmp_path):
    out = tmp_path / "figure.png"
    with Database(tmp_path / "ais.duckdb") as database:
        with pytest.raises(AisduckError, match="holds no positions"):
            database.plot("traffic", out)
        store(database, eastbound(3))
        with pytest.raises(AisduckError, match="No tracks have been built"):
            database.plot("tracks", out)
        database.build()
        for kind in ("tracks", "density", "vessel"):
            with pytest.raises(AisduckError, match="inside"):
                database.plot(kind, out, bbox=(50, 50, 51, 51), **options_for(kind))
        with pytest.raises(AisduckError, match="more than three reports"):
            database.plot("smoothness", out)
        database.build(min_points=5)
        with pytest.raises(AisduckError, match="rejected every track"):
            database.plot("density", out)
    assert not out.exists()


@pytest.mark.parametrize("kind", ["thresholds", "vessel", "tracks"])
def test_positions_without_speed_or_course_are_enough(tmp_path, kind):
    ship = [row | {"sog": None, "cog": None} for row in eastbound(20, lat=89.0)]
    with built(tmp_path / "ais.duckdb", ship, has_sog=False) as database:
        database.plot(kind, tmp_path / "figure.png", **options_for(kind))
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("kind", "name", "options", "message"),
    [
        ("track", "a.png", {}, "Choose tracks, density"),
        ("tracks", "a.jpg", {}, r"\.png, \.svg or \.pdf"),
        ("tracks", "a.png", {"by": "speed"}, "category, length, track"),
        ("speed", "a.png", {"raw": True}, "`raw` applies to tracks"),
        ("vessel", "a.png", {}, "vessel=MMSI"),
        ("vessel", "a.png", {"vessel": A, "alpha": [5]}, "between 0 and 1"),
        ("vessel", "a.png", {"vessel": A, "method": ["best"]}, "no method 'best'"),
        ("tracks", "a.png", {"bbox": (1, 2, 1, 3)}, "no area"),
        ("tracks", "a.png", {"bbox": (1, 2, 3)}, "four numbers"),
        ("tracks", "a.png", {"dpi": 0}, "`dpi`"),
    ],
)
def test_wrong_usage_is_named(path, tmp_path, kind, name, options, message):
    with Database(path, read_only=True) as database, pytest.raises(UsageError, match=message):
        database.plot(kind, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_the_command(path, tmp_path):
    done = aisduck("plot", "tracks", "--db", path, "--dpi", "40", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "Wrote tracks.png\n")
    assert (tmp_path / "tracks.png").is_file()
    failed = aisduck("plot", "vessel", "--db", path, "--vessel", "nobody", cwd=tmp_path)
    assert failed.returncode == 1
    assert said(failed).startswith("Error: The last build has no vessel 'nobody'")


def test_the_command_line_loads_no_plotting_code_until_it_draws():
    code = "import sys, aisduck.cli, aisduck.database; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
