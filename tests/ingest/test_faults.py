"""Real processes that are killed, interrupted or out of disk while they load."""

import os
import signal
import subprocess
import sys

import duckdb
import pytest

from tests.ingest.helpers import EPOCH, report

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and file size limits")

LINES = 1_200_000

# The command line, with the signal sent at a fixed point: when most of the file is stored.
SIGNALLED = """
import os, signal, sys
from aisduck.cli import main, terminal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
number = int(sys.argv.pop(1))
def progress(self, label, done, total):
    if done == total:
        terminal.TerminalReporter.progress = lambda *_: None
        os.kill(os.getpid(), number)
terminal.TerminalReporter.progress = progress
main()
"""


@pytest.fixture(scope="module")
def logs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs")
    (folder / "small").write_text(f"{EPOCH - 1},{report()}\n")
    reports = [report(n, lat=n / 13, lon=n / 7) for n in range(1000)]
    with (folder / "big").open("w") as file:
        file.writelines(f"{EPOCH + n},{reports[n % 1000]}\n" for n in range(LINES))
    return folder


def load(db, path, command=("-m", "aisduck"), **more):
    arguments = [sys.executable, *command, "load", path, "--db", db]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=300, **more)


def counts(db):
    with duckdb.connect(db, read_only=True) as con:
        return con.sql("select (select count(*) from files), count(*) from positions").fetchall()[0]


def small_disk():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (3 << 20, 3 << 20))


def test_after_each_fault_the_database_is_as_it_was_and_the_load_can_finish(tmp_path, logs):
    db = tmp_path / "ais.duckdb"
    assert load(db, logs / "small").returncode == 0

    killed = load(db, logs / "big", ("-c", SIGNALLED, str(signal.SIGKILL.value)))
    assert (killed.returncode, counts(db)) == (-signal.SIGKILL, (1, 1))

    stopped = load(db, logs / "big", ("-c", SIGNALLED, str(signal.SIGINT.value)))
    assert (stopped.returncode, counts(db)) == (130, (1, 1))
    assert "Traceback" not in stopped.stderr

    full = load(db, logs / "big", preexec_fn=small_disk)
    assert (full.returncode, counts(db)) == (1, (1, 1))
    assert "disk is full" in full.stderr
    assert "Traceback" not in full.stderr

    assert load(db, logs / "big").returncode == 0
    assert counts(db) == (2, LINES + 1)


def test_the_machines_zone_and_locale_do_not_matter(tmp_path):
    path = tmp_path / "möwe.csv"
    path.write_text("mmsi;time;lat;lon;name\n1;31 Oct 2021 02:30:01;54,5;10;MÖWE\n", "utf-8")
    foreign = {"TZ": "Pacific/Auckland", "LC_ALL": "C", "PYTHONUTF8": "0"}
    assert load(tmp_path / "db", path, env={**os.environ, **foreign}).returncode == 0
    with duckdb.connect(tmp_path / "db") as con:
        assert con.sql("select ts::text, name from static_reports").fetchall() == [
            ("2021-10-31 02:30:01", "MÖWE")
        ]
