"""Death at each step of a swap, also beside the log of a writer that was killed before."""

import os
import signal
import subprocess
import sys
from itertools import count
from pathlib import Path

import duckdb
import pytest

from aisduck import BusyError, Database
from aisduck.engine.store import swap
from tests.engine.test_swap import add, stored

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows cannot swap")

# The calls by which a swap changes the disk, or that follow DuckDB's changes.
STEPS = ("mkdir", "utime", "chmod", "fsync", "replace", "unlink", "rmdir")


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(swap, "_CONNECTING_S", 0)


def leave_log(path):
    """A commit that is only in the log. Replayed twice, it would show twice."""
    with duckdb.connect(path) as con:
        con.execute("pragma disable_checkpoint_on_shutdown; insert into mine values (2)")
    return Path(f"{path}.wal")


def seen_by(client, path):
    assert client.open(path) is None
    rows = client.mine()
    client.close()
    return rows


def test_each_moment_has_the_old_rows_or_the_new(path, client, tmp_path, monkeypatch):
    leave_log(path)
    client.open(path)
    states = []

    def after_a_snapshot(step):
        def call(*arguments, **options):
            state = tuple(each.stat().st_ino for each in sorted(path.parent.glob("ais.*")))
            if states[-1:] != [state]:
                states.append(state)
                subprocess.run(["cp", "-R", path.parent, tmp_path / str(len(states))], check=True)
            return step(*arguments, **options)

        return call

    with monkeypatch.context() as patch:
        for name in STEPS:
            patch.setattr(os, name, after_a_snapshot(getattr(os, name)))
        add(path, 3)
    assert client.mine() == [1, 2] and stored(path) == [1, 2, 3]
    client.close()

    left = [tmp_path / str(n + 1) / path.name for n in range(len(states))]
    seen = [seen_by(client, each) for each in left]
    # As it was; the log replaced; the file replaced; the log deleted; the copy swapped in.
    assert seen == [[1, 2]] * 4 + [[1, 2, 3]]
    for each in left[1:3]:
        client.open(each)
        add(each, 4)
        client.close()
        assert stored(each) == [1, 2, 4]


@pytest.mark.parametrize("n_bytes", [0, -5])
def test_a_log_with_no_whole_commit(path, client, n_bytes):
    log = leave_log(path)
    log.write_bytes(log.read_bytes()[:n_bytes])
    client.open(path)
    add(path, 3)
    assert stored(path) == [1, 3]


def test_a_log_in_two_files_is_left_to_duckdb(path, client):
    log = leave_log(path)
    before = log.read_bytes()
    client.open(path)
    Path(f"{log}.checkpoint").touch()
    with pytest.raises(BusyError, match="only with no reader"):
        Database(path)
    assert log.read_bytes() == before


KILLED = f"""
import itertools, os, signal, sys
from aisduck import Database
from aisduck.engine.store import swap
swap._CONNECTING_S = 0
steps = itertools.count()
def deadly(name, step):
    def call(*arguments, **options):
        if sys.argv[2] in (name, str(next(steps))):
            os.kill(os.getpid(), signal.SIGKILL)
        return step(*arguments, **options)
    return call
for name in {STEPS}:
    setattr(os, name, deadly(name, getattr(os, name)))
with Database(sys.argv[1]) as database:
    database.connection.execute("insert into mine values (3)")
"""


def is_killed(path, step):
    done = subprocess.run([sys.executable, "-B", "-c", KILLED, path, str(step)], timeout=120)
    assert done.returncode in (0, -signal.SIGKILL)
    return bool(done.returncode)


def test_a_reading_command_clears_up_after_a_kill(path, client):
    client.open(path)
    assert is_killed(path, "replace") and list(path.parent.glob(".swap*/ais.duckdb"))
    Database(path, read_only=True).close()
    assert stored(path) == [1]


@pytest.mark.slow
def test_a_kill_at_each_step(path, client, small_file):
    seen = []
    for step in count():
        path.write_bytes(small_file)
        leave_log(path)
        client.open(path)
        if not is_killed(path, step):
            break
        assert client.mine() == [1, 2]
        client.close()
        seen.append(seen_by(client, path))
        add(path, 4)
        assert stored(path) == [*seen[-1], 4]
    assert seen == sorted(seen) and {*map(tuple, seen)} == {(1, 2), (1, 2, 3)}
