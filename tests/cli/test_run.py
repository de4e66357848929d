"""The commands as a user meets them: what they print, and how they exit."""

import csv
import io
import json
import re
import shutil
import signal
import subprocess
import sys

import duckdb
import pytest

from aisduck import Database
from tests.support import aisduck, built, invoked, northbound, patched, results, said, traffic
from tests.test_known_answers import SAMPLE

HEADER = "mmsi,timestamp,lat,lon,sog,cog\n"


@pytest.fixture(scope="module")
def harbour(tmp_path_factory):
    """A folder with ais.duckdb made from the sample, and what `run` printed."""
    folder = tmp_path_factory.mktemp("harbour")
    done = aisduck("run", SAMPLE, cwd=folder)
    assert (done.returncode, said(done)) == (0, "")
    return folder, done.stdout


def test_the_summary_fits_a_screen_and_adds_up(harbour):
    text = harbour[1]
    assert len(text.splitlines()) <= 30 and max(map(len, text.splitlines())) <= 100
    n = {
        label: int(count.replace(",", ""))
        for label, count in re.findall(r"^ *([A-Za-z][A-Za-z, ]+?) {2,}([\d,]+)", text, re.M)
    }
    kinds = ["position reports", "static reports", "other AIS messages", "headers, other text"]
    assert n["Lines read"] == sum(n[kind] for kind in [*kinds, "rejected"]) == 8690
    assert n["Positions"] == n["filtered out"] + n["dropped by the method"] + n["in tracks"] == 8689
    lone, rejoins = map(int, re.search(r"less (\d+) lone reports and (\d+) rejoins", text).groups())
    assert n["Segments"] - lone - rejoins == n["Tracks"] > 0
    assert "--method continuity" in text.replace("\n", " ")


def test_info_repeats_the_summary(harbour):
    folder, text = harbour
    assert aisduck("info", cwd=folder).stdout == text
    found = json.loads(invoked("info", "--json", cwd=folder).stdout)
    assert (found["stored"]["vessels"], found["files"][0]["n_positions"]) == (295, 8689)


@pytest.mark.slow
def test_another_alpha_needs_no_input_and_a_second_load_changes_nothing(harbour, tmp_path):
    shutil.copy(harbour[0] / "ais.duckdb", tmp_path)
    looser = json.loads(aisduck("run", "--alpha", "0.01", "--json", cwd=tmp_path).stdout)["built"]
    again = json.loads(aisduck("run", SAMPLE, "--json", "--profile", cwd=tmp_path).stdout)
    assert looser["split_points"] < again["built"]["split_points"] / 2
    assert (again["inputs"][0]["status"], again["stored"]["positions"]) == ("unchanged", 8689)
    assert "thresholds" in again["seconds"]


def test_load_then_build_then_forget(tmp_path):
    for day in (1, 2):
        lines = [f"1,2021-07-0{day} 00:0{i}:00,{54 + i / 360},8,10,0\n" for i in range(4)]
        (tmp_path / f"{day}.csv").write_text(HEADER + "".join(lines))

    def count(relation):
        with duckdb.connect(tmp_path / "ais.duckdb", read_only=True) as con:
            return con.sql(f"select count(*) from {relation}").fetchall()[0][0]

    assert "`aisduck run` builds the tracks" in invoked("load", "1.csv", cwd=tmp_path).stdout
    assert (count("clean_positions"), count("tracks")) == (4, 0)
    assert invoked("run", "2.csv", "--method", "none", cwd=tmp_path).returncode == 0
    assert count("track_points") == 8
    assert "Forgot" in aisduck("forget", "1.csv", cwd=tmp_path).stdout
    assert (count("positions"), count("track_points")) == (4, 4)
    assert invoked("forget", "2.csv", cwd=tmp_path).returncode == 0
    assert count("tracks") == 0


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", "missing.log"], 1, "missing.log: No such file"),
        (["run"], 1, "There is no database"),
        (["info"], 1, "There is no database"),
        (["run", "x", "--alpha", "5"], 2, "--alpha must lie between 0 and 1"),
        (["run", "x", "--min-sog", "nan"], 2, "--min-sog must be a number"),
        (["run", "x", "--bbox", "1,2,3"], 2, "--bbox takes four numbers"),
        (["run", "x", "--bbox", "8,55,9,54"], 2, "south not above north"),
        (["run", "x", "--start", "01/02/2021"], 2, "--start '01/02/2021' is not a time"),
        (["run", "x", "--method", "best"], 2, "Choose alpha, continuity"),
        (["run", "x", "--column", "lat"], 2, "NAME=SOURCE"),
        (["run", "x", "--work-dir", "w"], 2, "go with --cluster"),
        (["run", SAMPLE, "--memory-limit", "much"], 2, "is not a size"),
        (["run", SAMPLE, "--threads", "0"], 2, "--threads must be 1 or more"),
    ],
)
def test_a_mistake_gets_a_plain_message_and_leaves_no_file(tmp_path, arguments, status, words):
    done = invoked(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr and "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_no_usable_rows(tmp_path):
    base_station = "!AIVDM,1,1,,A,403Ovl@000Htt<tSF0l4Q@100`Pq,0*28"
    (tmp_path / "a.log").write_text(f"1625097600,{base_station}\n")
    done = invoked("run", "a.log", cwd=tmp_path)
    assert done.returncode == 1 and "No usable rows" in done.stderr


def test_no_moving_vessel(tmp_path):
    lines = [f"1,2021-07-01 00:{i}0:00,54,8,0,0\n" for i in range(4)]
    (tmp_path / "a.csv").write_text(HEADER + "".join(lines))
    done = invoked("run", "a.csv", cwd=tmp_path)
    assert done.returncode == 0
    assert "no vessel is moving" in done.stderr and "--min-sog 0" in done.stderr


def test_explain_gives_the_value_and_the_bound(tmp_path):
    given = northbound(40) + northbound(5, start_s=39 * 60 + 900, lat=54 + 54 / 360.24)
    built(tmp_path / "ais.duckdb", given, [{"mmsi": 211000001, "name": "ANNA\x1b[2J"}]).close()
    text = aisduck("explain", "211000001", cwd=tmp_path).stdout
    assert re.search(r"2021-07-01 00:54:00 .* new track +gap_s 900 > 60;", text)
    assert "ANNA\\x1b[2J" in text
    unknown = invoked("explain", "5", cwd=tmp_path)
    assert unknown.returncode == 1 and "no vessel '5'" in unknown.stderr


def test_sql_formats(harbour):
    query = """select -1 as a, '=CMD()' as a, null as b, 'nan'::double as c, st_point(1, 2) as p,
        timestamptz '2021-07-01 02:00:00+02' as t"""
    as_csv = aisduck("sql", query, "--format", "csv", cwd=harbour[0]).stdout
    assert list(csv.reader(io.StringIO(as_csv))) == [
        ["a", "a", "b", "c", "p", "t"],
        ["-1", "'=CMD()", "", "nan", "POINT (1 2)", "2021-07-01 00:00:00+00"],
    ]
    as_json = aisduck("sql", "-", "--format", "json", input=query, cwd=harbour[0]).stdout
    assert json.loads(as_json) == [
        {"a": "=CMD()", "b": None, "c": None, "p": "POINT (1 2)", "t": "2021-07-01 00:00:00+00"}
    ]
    assert "295" in invoked("sql", "select count(*) from vessels", cwd=harbour[0]).stdout


@pytest.mark.parametrize(
    ("query", "words"),
    [("delete from tracks", "only reads"), ("from trucks", "trucks does not exist")],
)
def test_sql_refusals(harbour, query, words):
    done = invoked("sql", query, cwd=harbour[0])
    assert done.returncode == 1 and words in done.stderr and "Traceback" not in done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, aisduck.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    heavy = {"duckdb", "numpy", "pyarrow", "matplotlib", "pyais", "distributed", "scipy"}
    assert not heavy & set(loaded.stdout.split())


@pytest.mark.slow
def test_a_run_does_not_import_pandas_and_leaves_it_importable(tmp_path):
    code = (
        "import sys; from aisduck.cli import main\n"
        "try: main()\n"
        "finally: was_loaded = 'pandas' in sys.modules; import pandas; print(was_loaded)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "run", SAMPLE], capture_output=True, text=True, cwd=tmp_path
    )
    assert (done.returncode, done.stdout.split()[-1]) == (0, "False")


@pytest.fixture(scope="module")
def earlier(tmp_path_factory):
    """A built file, and what it holds."""
    path = tmp_path_factory.mktemp("earlier") / "ais.duckdb"
    with built(path, *traffic(0, n_vessels=3)) as database:
        return path, results(database)


@pytest.mark.parametrize(
    ("sign", "step"),
    [
        (signal.SIGINT, "steps._assess"),
        (signal.SIGKILL, "builder.record_run"),
        pytest.param(signal.SIGKILL, "steps._assess", marks=pytest.mark.slow),
        pytest.param(signal.SIGINT, "builder.record_run", marks=pytest.mark.slow),
    ],
)
def test_a_build_that_is_killed_leaves_the_earlier_tracks(earlier, tmp_path, sign, step):
    path, before = earlier
    shutil.copy(path, tmp_path)
    code = (
        "import os, time; from aisduck.pipeline import builder, steps;"
        f"{step} = lambda *_, **__: (os.kill(os.getpid(), {sign.value}), time.sleep(0.2))"
    )
    done = patched(code, "run", "--alpha", "0.2", cwd=tmp_path)
    assert done.returncode in (-signal.SIGKILL, 130) and "Traceback" not in done.stderr
    with Database(tmp_path / "ais.duckdb") as database:
        assert results(database) == before
        assert database.build(alpha=0.2).built.tracks != len(before["tracks"])
