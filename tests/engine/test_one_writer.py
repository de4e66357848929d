"""Several connections and several processes on one file."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import duckdb
import numpy as np
import pytest

from aisduck import AisduckError, Database
from aisduck.engine.store import file
from tests.pipeline.fleets import fleet
from tests.support import aisduck, column, northbound, patched, store, write_csv

pytestmark = pytest.mark.skipif(os.name == "nt", reason="these locks and links are POSIX")


def is_locked(path):
    """Whether another process is kept from writing."""
    code = "import sys, duckdb; duckdb.connect(sys.argv[1])"
    other = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    return "Could not set lock" in other.stderr


def linked(path, name):
    path.with_name(name).hardlink_to(path)
    return path.with_name(name)


USES = {
    "opened again": lambda database: Database(database.path).close(),
    "opened read-only": lambda database: Database(database.path, read_only=True),
    "opened by a hard link": lambda database: Database(linked(database.path, "b.db")).close(),
    "in a loaded folder": lambda database: database.load(database.path.parent),
    "as an output": lambda database: database.export(linked(database.path, "b.csv")),
    "as thresholds": lambda database: database.build(thresholds=database.path),
}


@pytest.mark.parametrize("use", USES)
def test_the_lock_is_kept(tmp_path, use):
    with Database(tmp_path / "ais.db") as database:
        database.load(write_csv(tmp_path / "a.csv", northbound(5)))
        if use == "as an output":
            database.build()
        with suppress(AisduckError):
            USES[use](database)
        assert is_locked(database.path)
        assert column(database, "select count(*) from positions") == [5]
    assert not is_locked(database.path)


def test_a_second_database_shares_the_file_or_says_why_not(tmp_path):
    path = tmp_path / "a.duckdb"
    with Database(path) as first:
        with Database(tmp_path / ".." / tmp_path.name / "a.duckdb") as second:
            store(second, northbound(5))
        assert column(first, "select count(*) from positions") == [5]
        with pytest.raises(AisduckError, match=r"This program has .* open already, for writing"):
            Database(path, read_only=True)
        path.rename(tmp_path / "b.duckdb")
        with pytest.raises(AisduckError, match="open already, as"):
            Database(tmp_path / "b.duckdb")
        with pytest.raises(AisduckError, match="deleted or replaced"):
            Database(path)
    with Database(path) as new:
        assert column(new, "select count(*) from positions") == [0]


# Each command goes on only when both have found the file missing. The second is then held back,
# so that it would put its empty file in the place of the first one's.
MEET = """
import pathlib, time
from aisduck.engine.store import file
create = file._create
def meet(path):
    pathlib.Path("{0}.came").touch()
    while not pathlib.Path(["1.came", "done"][{0}]).exists():
        time.sleep(0.01)
    create(path)
file._create = meet
"""


def test_two_commands_that_create_one_file_both_keep_their_load(tmp_path):
    def load(n):
        csv = write_csv(tmp_path / f"{n}.csv", northbound(5, mmsi=211000001 + n))
        done = patched(MEET.format(n), "load", csv, cwd=tmp_path, timeout=120)
        (tmp_path / "done").touch()
        return done.returncode

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(load, (0, 1))) == [0, 0]
    with Database(tmp_path / "ais.duckdb") as database:
        assert column(database, "select count(*) from positions") == [10]


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """A file whose view `pairs` spills at 60 MB, and what a query on it must give."""
    path = tmp_path_factory.mktemp("spill") / "ais.duckdb"
    positions = fleet(np.random.default_rng(0), 450_000, 300)
    with Database(path) as database:
        store(database, positions)
    query = """
        select sum(n - 1)::bigint, sum(span)::double from (
            select count(*) as n, epoch(max(ts) - min(ts)) as span
            from positions where sog >= 1 group by mmsi
        )
    """
    return path, "{},{}".format(*duckdb.connect().execute(query).fetchall()[0])


@pytest.mark.slow
def test_two_readers_that_spill_get_the_right_sums(large):
    path, expected = large
    query = "select count(*), sum(gap_s) from pairs"
    options = ["--threads", 1, "--memory-limit", "60MB", "--format", "csv", "--db", path]
    with ThreadPoolExecutor(2) as pool:
        both = list(pool.map(lambda _: aisduck("sql", query, *options), range(2)))
    assert [done.stdout.splitlines()[1:] for done in both] == [[expected]] * 2
    assert list(path.parent.iterdir()) == [path]


SPILLER = """
import sys
from aisduck import Database
database = Database(sys.argv[1], read_only=True, threads=1, memory_limit="30MB")
database.connection.execute("create temp table big as select random() from range(6000000)")
files = database.connection.execute("select path from duckdb_temporary_files()").fetchall()
print(files[0][0], flush=True)
sys.stdin.read()
"""


def test_a_spill_folder_is_cleared_after_a_kill_and_not_before(large):
    path, _ = large
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SPILLER, path], **pipes) as other:
        spilled = path.parent / other.stdout.readline().strip()
        with Database(path, read_only=True) as ours:
            [folder] = column(ours, "select current_setting('temp_directory')")
        assert spilled.is_file() and str(spilled.parent) != folder
        other.kill()
    Database(path, read_only=True).close()
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    "first_part",
    [
        "The process cannot access the file because it is being used by another process.",
        "Der Prozess kann nicht auf die Datei zugreifen.",
    ],
)
def test_the_lock_error_of_windows(tmp_path, monkeypatch, first_part):
    def refuse(*_, **__):
        raise duckdb.IOException(
            f'IO Error: Cannot open file "a.duckdb": {first_part}\r\n\n'
            "File is already open in \nC:\\Program Files\\BI\\bi.exe (PID 9772)"
        )

    def deny(*_, **__):
        raise PermissionError(13, "Permission denied")

    Database(tmp_path / "a.duckdb").close()
    monkeypatch.setattr(file, "connect", refuse)
    with monkeypatch.context() as patch, pytest.raises(AisduckError) as caught:
        patch.setattr("pathlib.Path.open", deny)
        Database(tmp_path / "a.duckdb")
    assert "is locked by C:\\Program Files\\BI\\bi.exe (PID 9772)" in str(caught.value)


def test_a_long_log_spills_into_the_readers_own_folder(tmp_path):
    with Database(tmp_path / "a.duckdb") as database:
        database.connection.execute(
            "pragma disable_checkpoint_on_shutdown; set checkpoint_threshold = '1GB';"
            "create table mine (n hugeint);" + "insert into mine from range(100000);" * 20
        )
    assert (tmp_path / "a.duckdb.wal").stat().st_size > 30e6
    with Database(tmp_path / "a.duckdb", read_only=True, threads=1, memory_limit="20MB") as reader:
        assert column(reader, "select sum(n) from mine") == [20 * sum(range(100_000))]
        assert [path.name[:15] for path in tmp_path.glob("*.tmp")] == ["a.duckdb.spill-"]
