"""A command that fails changes nothing, or says what it has changed."""

import gzip
import os
import shutil
import zipfile
from unittest.mock import patch

import duckdb
import pytest

from aisduck import AisduckError, Database, UsageError
from aisduck.simulate import simulate
from tests.support import (
    RESULTS,
    aisduck,
    column,
    invoked,
    northbound,
    patched,
    results,
    said,
    write_csv,
)

EVERYTHING = (*RESULTS, "positions", "files", "runs")
posix = pytest.mark.skipif(os.name == "nt", reason="links, signals and limits are POSIX")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """ais.duckdb, built from in.csv and from a member of in.zip."""
    folder = tmp_path_factory.mktemp("failures")
    with zipfile.ZipFile(folder / "in.zip", "w") as archive:
        archive.write(write_csv(folder / "in.csv", northbound(9, mmsi=211000002)), "member.csv")
    with Database(folder / "ais.duckdb") as database:
        database.load(write_csv(folder / "in.csv", northbound(20)), folder / "in.zip")
        database.build()
    return folder


@pytest.fixture
def copy(folder, tmp_path):
    return shutil.copy(folder / "ais.duckdb", tmp_path)


def state(path):
    with Database(path, read_only=True) as database:
        return results(database, EVERYTHING)


def failing(step, error):
    return patch(f"aisduck.pipeline.{step}", side_effect=error)


@pytest.mark.parametrize("step", ["steps._assess", "builder.record_run"])
def test_a_forget_whose_rebuild_fails_forgets_nothing(copy, step):
    before = state(copy)
    with failing(step, MemoryError):
        done = invoked("forget", 1, "--db", copy)
    assert done.returncode == 1 and "holds all that it held before" in done.stderr
    assert state(copy) == before


def test_a_run_that_fails_after_loading_says_so(copy, tmp_path):
    more = write_csv(tmp_path / "more.csv", northbound(5, mmsi=211000003))
    code = (
        "from aisduck.pipeline import steps\n"
        "def fail(*_, **__): raise MemoryError\nsteps._assess = fail"
    )
    done = patched(code, "run", more, "--db", copy)
    assert done.returncode == 1 and "1 file loaded. Any tracks are as they were" in done.stderr
    assert "holds all that it held" not in done.stderr


def test_a_run_that_fails_after_its_commit_says_so(copy):
    with failing("builder.reclaim", KeyboardInterrupt):
        done = invoked("run", "--db", copy)
    assert done.returncode == 130 and "done and stored: the tracks built" in done.stderr


def test_no_memory_for_a_commit_is_not_blamed_on_the_disk(copy, tmp_path, monkeypatch):
    def fail(*_):
        raise duckdb.TransactionException(
            "TransactionContext Error: Failed to commit: failed to pin block of size 256.0 KiB "
            "(19.0 MiB/19.0 MiB used)"
        )

    monkeypatch.setattr("aisduck.ingest.registry.register", fail)
    with Database(copy) as database, pytest.raises(AisduckError, match="Out of memory") as caught:
        database.load(write_csv(tmp_path / "more.csv", northbound(5, mmsi=211000003)))
    assert "disk" not in str(caught.value)


@pytest.mark.parametrize(
    "command",
    [
        "export in.csv",
        "thresholds -o in.csv",
        "thresholds --thresholds paper -o ./in.csv",
        "sql copy(from(files))to'in.csv'",
        "simulate in.csv --messages 100 --force",
    ],
)
def test_a_command_does_not_write_over_its_input(folder, command):
    before = (folder / "in.csv").read_bytes()
    done = invoked(*command.split(), cwd=folder)
    assert (folder / "in.csv").read_bytes() == before
    assert done.returncode == 2 and "in.csv is a loaded file" in said(done)


@posix
@pytest.mark.parametrize("target", ["in.csv", "in.zip", "ais.duckdb"])
@pytest.mark.parametrize("link", ["symlink_to", "hardlink_to"])
def test_no_output_goes_through_a_link(folder, tmp_path, target, link):
    before = (folder / target).read_bytes()
    with Database(folder / "ais.duckdb", read_only=True) as database:
        for name, write in {
            "a.csv": database.export,
            "a.txt": lambda path: database.thresholds(save=path),
            "a.png": lambda path: database.plot("tracks", path),
            "a.html": database.report,
        }.items():
            getattr(tmp_path / name, link)(folder / target)
            with pytest.raises(UsageError, match="left as it is"):
                write(tmp_path / name)
            (tmp_path / name).unlink()
    assert (folder / target).read_bytes() == before


@pytest.mark.parametrize(
    "target", ["'in.csv'", '"ais.duckdb"', "in.csv", "/* é */ $$in.csv$$", "('in' || '.csv')"]
)
def test_a_copy_statement_is_an_output_too(folder, monkeypatch, tmp_path, target):
    monkeypatch.chdir(folder)
    with Database(read_only=True) as database:
        harmless = f"copy (select 'é' similar to 'in.csv' as a) to '{tmp_path}/a.csv' (header)"
        database.query(f"{harmless}; select 1 as copy, 'a' similar to 'in.csv'")
        with pytest.raises(UsageError, match="left as it is"):
            database.query(f"{harmless}; COPY tracks TO {target} (format csv)")
    assert (tmp_path / "a.csv").read_text() == "a\nfalse\n"


@pytest.mark.parametrize(
    ("statement", "bind"),
    [
        ("copy tracks to ?", lambda stem: [f"{stem}.csv"]),
        ("copy tracks to $File (header)", lambda stem: {"file": f"{stem}.csv"}),
        ("copy (select $1) to ($2 || $3)", lambda stem: ("in.csv", stem, ".csv")),
        ("copy (select $a) to ($b || $x$.csv$x$)", lambda stem: {"a": "in", "b": stem}),
        ("copy (select ?) to (? || '.csv')", lambda stem: [stem, stem]),
    ],
)
def test_so_is_a_target_that_is_a_parameter(folder, monkeypatch, tmp_path, statement, bind):
    monkeypatch.chdir(folder)
    before = (folder / "in.csv").read_bytes()
    with Database(read_only=True) as database:
        database.query(statement, bind(str(tmp_path / "out")))
        with pytest.raises(UsageError, match=r"in\.csv is a loaded file"):
            database.query(statement, bind("in"))
    assert (tmp_path / "out.csv").exists() and (folder / "in.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("loaded", "statement"),
    [
        ("tmp_out.csv", "copy files to 'out.csv'"),
        ("in/a.csv", "copy positions to 'in' (partition_by mmsi, overwrite)"),
        ("in/b/a.csv", "copy positions to 'in/' (per_thread_output, OVERWRITE true)"),
        ("in/data_0.csv", "copy files to 'in' (per_thread_output, overwrite_or_ignore)"),
    ],
)
def test_a_copy_spares_the_files_that_it_does_not_name(monkeypatch, tmp_path, loaded, statement):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in/b").mkdir(parents=True)
    (tmp_path / "out.csv").touch()
    before = write_csv(tmp_path / loaded, northbound(5)).read_bytes()
    with Database() as database:
        database.load(loaded)
        with pytest.raises(UsageError, match=f"{loaded.split('/')[-1]} is a loaded file"):
            database.query(statement)
        for _ in range(2):
            database.query("copy positions to 'other' (partition_by mmsi, overwrite)")
        database.query("copy positions to 'in' (partition_by mmsi, append); select 1 as overwrite")
    assert (tmp_path / loaded).read_bytes() == before
    assert len(list(tmp_path.glob("*/mmsi=*/*"))) == 2


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("in.csv", bytes),
        ("in.csv", gzip.compress),
        ("in.csv", lambda content: content + content.splitlines(keepends=True)[-1]),
        ("in.zip", bytes),
    ],
)
def test_a_moved_input_is_known_by_its_content(folder, tmp_path, name, change):
    (tmp_path / "moved.csv").write_bytes(change((folder / name).read_bytes()))
    with (
        Database(folder / "ais.duckdb", read_only=True) as database,
        pytest.raises(UsageError, match=rf"a loaded file \(.*{name}"),
    ):
        database.export(tmp_path / "moved.csv")


def test_other_files_are_replaced_but_no_database(folder, copy, tmp_path):
    like_an_input = (folder / "in.csv").read_bytes()[:-3] + b"?!\n"
    with Database(copy) as database:
        for content in (b"", b"\x1f\x8bdamaged", b"PK\x03\x04damaged", like_an_input):
            (tmp_path / "out.csv").write_bytes(content)
            assert [database.export(tmp_path / "out.csv") for _ in range(2)] == [2, 2]
    with pytest.raises(UsageError, match="is a database"):
        simulate(copy, 100, overwrite=True)


def test_a_simulation_spares_loaded_files_and_replaces_others(tmp_path):
    db, out, statics = (tmp_path / name for name in ("a.duckdb", "a.csv", "a_static.csv"))
    simulate(out, 900, layout="paper", overwrite=True, db=db)
    with pytest.raises(UsageError, match="There is no database"):
        simulate(out, 800, layout="paper", overwrite=True, db=db)
    assert aisduck("simulate", out, "--messages", "800", "--force", cwd=tmp_path).returncode == 0
    assert not db.exists()
    with Database(db) as database:
        database.load(statics)
    before = out.read_bytes(), statics.read_bytes()
    with pytest.raises(UsageError, match=r"a_static\.csv is a loaded file"):
        simulate(out, 100, layout="paper", overwrite=True, db=db)
    assert (out.read_bytes(), statics.read_bytes()) == before
    simulate(out, 100, layout="noaa", overwrite=True, db=db)
    assert len(out.read_text().splitlines()) == 101


def test_a_rebuild_names_the_additions_that_it_drops(copy, caplog):
    with Database(copy) as database:
        database.connection.execute(
            "alter table tracks add column note varchar; alter table runs add column who varchar;"
            "create index by_time on track_points (ts); create index stays on positions (ts);"
            "create table mine as select 1 as x"
        )
        database.build()
        for name in (
            "column note of tracks",
            "column who of runs",
            "index by_time of track_points",
        ):
            assert name in caplog.text
        assert "stays" not in caplog.text and "mine" not in caplog.text
        assert column(database, "select index_name from duckdb_indexes()") == ["stays"]
        caplog.clear()
        database.build()
        assert caplog.text == ""


# Ctrl-C arrives as the n-th commit begins, from another thread as a key press does.
PRESS = """
import os, signal, threading, duckdb
commit, commits = duckdb.DuckDBPyConnection.commit, []
def pressing(self):
    commits.append(1)
    if len(commits) == {}:
        threading.Timer(0.001, os.kill, [os.getpid(), signal.SIGINT]).start()
    return commit(self)
duckdb.DuckDBPyConnection.commit = pressing
"""


@posix
@pytest.mark.parametrize("n", [1, 2, 3])
def test_ctrl_c_in_the_first_commits_of_a_new_file(tmp_path, n):
    simulate(tmp_path / "a.log", 30_000)
    done = patched(PRESS.format(n), "run", "a.log", cwd=tmp_path)
    assert done.returncode == 130 and "Traceback" not in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.log", "ais.duckdb"]
    with Database(tmp_path / "ais.duckdb", read_only=True) as database:
        assert database.summary().stored.files == ("1 file loaded" in done.stderr) == (n == 3)


@posix
def test_ctrl_c_waits_for_an_import(copy, tmp_path):
    (tmp_path / "slow.py").write_text(
        "import signal, time; signal.raise_signal(signal.SIGINT); time.sleep(0.1); print('whole')"
    )
    code = (
        "import time; from aisduck.pipeline import builder\n"
        "builder.build = lambda *_: (__import__('slow'), [time.sleep(0.01) for _ in range(6000)])"
    )
    done = patched(code, "run", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (130, "whole\n")


@posix
@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("RLIMIT_AS, (1000 << 20,) * 2", "ulimit -v"),
        ("RLIMIT_AS, (1500 << 20,) * 2", "ulimit -v"),
        ("RLIMIT_FSIZE, (1 << 19,) * 2", "ulimit -f"),
    ],
)
def test_a_low_ulimit_ends_in_tracks_or_in_a_message(folder, tmp_path, limit, words):
    code = f"import resource; resource.setrlimit(resource.{limit})"
    done = patched(code, "run", folder / "in.csv", "--threads", 2, cwd=tmp_path)
    assert done.returncode in (0, 1) and "Traceback" not in done.stderr
    assert "Tracks" in done.stdout if done.returncode == 0 else words in done.stderr
