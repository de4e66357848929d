"""Writing while another process reads."""

import errno
import gc
import os
import resource
import shutil
import struct
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from aisduck import AisduckError, BusyError, Database, Reporter, UsageError
from aisduck.cli.changes import watched
from aisduck.engine.store import clone, file
from tests.support import aisduck, column, northbound, patched, store, write_csv

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows cannot swap")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has this")
as_root = pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="needs other users")
NOBODY = 65534


def add(path, n):
    with Database(path) as database:
        database.connection.execute("insert into mine values (?)", [n])


def stored(path):
    """The rows of `mine`. Nothing else may be in the folder."""
    assert list(path.parent.iterdir()) == [path]
    with duckdb.connect(path, read_only=True) as con:
        return [n for (n,) in con.execute("from mine order by all").fetchall()]


def test_a_reader_keeps_its_snapshot_and_sees_the_load_on_reconnecting(path, client, tmp_path):
    client.open(path)
    done = aisduck("load", write_csv(tmp_path / "a.csv", northbound(50)), "--db", path)
    assert done.returncode == 0
    assert done.stderr.count(f"(PID {client.pid})") == done.stderr.count("reconnects") == 1
    assert client.column("select count(*) from positions") == [0]
    # DuckDB gives a second connection the file that the process has open.
    client.open(path, name="second")
    assert client.column("select count(*) from positions", "second") == [0]
    client.close()
    client.open(path)
    assert client.column("select count(*) from positions") == [50]
    assert client.column("from ours") == stored(path) == [1]


def test_with_no_reader_or_no_change_the_file_stays(path, client, tmp_path):
    inode, csv = path.stat().st_ino, write_csv(tmp_path / "a.csv", northbound(5))
    with Database(path) as database:
        database.load(csv)
        assert not list(path.parent.glob(".swap*"))
    client.open(path)
    with Database(path) as database:
        database.load(csv)
        assert column(database, "from ours") == [1]
    assert path.stat().st_ino == inode and stored(path) == [1]


READ_FIRST = """
import sys, aisduck
with aisduck.Database(sys.argv[-1], read_only=True) as database:
    print(database.connection.execute("from mine").fetchall())
"""


def test_others_may_read_but_not_write_until_the_last_connection_closes(path, client):
    client.open(path)
    with Database(path) as first:
        add(path, 2)
        client.close()
        assert f"PID {os.getpid()}" in client.open(path, read_only=False)
        refused = patched(READ_FIRST, "zones", "remove", "x", "--db", path)
        assert (refused.returncode, refused.stdout) == (1, "[(1,)]\n")
        assert f"locked by another aisduck command (PID {os.getpid()})" in refused.stderr
        assert column(first, "from mine") == [1, 2]
    assert stored(path) == [1, 2]
    assert client.open(path, read_only=False) is None


def test_its_own_files_are_no_input_and_no_output(path, client, monkeypatch):
    # Without the lock that only Linux has, any close of the file would let a writer in.
    monkeypatch.setattr("fcntl.fcntl", lambda *_: None)
    client.open(path)
    write_csv(path.with_name("a.csv"), northbound(5))
    with Database(path) as database:
        client.close()
        assert [each.status for each in database.load(path.parent)] == ["loaded"]
        for own in (path, f"{path}.wal"):
            with pytest.raises(UsageError, match="database"):
                database.query(f"copy mine to '{own}'")
        with pytest.raises(AisduckError, match="open already, for writing"):
            Database(path, read_only=True)
        assert "Could not set lock" in client.open(path, read_only=False)


@on_linux
def test_the_lock_outlasts_a_look_at_the_file(path, client):
    client.open(path)
    with Database(path):
        client.close()
        path.read_bytes()
        assert "Could not set lock" in client.open(path, read_only=False)


def test_a_writer_that_got_in_all_the_same_loses_nothing(path, client, monkeypatch):
    monkeypatch.setattr("fcntl.fcntl", lambda *_: None)
    client.open(path)
    with pytest.raises(AisduckError, match="opened the file for writing"), Database(path) as ours:
        ours.connection.execute("insert into mine values (2)")
        client.close()
        path.read_bytes()
        client.open(path, read_only=False)
    client.column("insert into mine values (3)")
    client.close()
    assert stored(path) == [1, 3]


@pytest.mark.parametrize("read_only", [False, True])
def test_a_client_that_may_write_is_named(path, client, read_only):
    client.open(path, read_only=False)
    with pytest.raises(BusyError, match=rf"\(PID {client.pid}\).*read_only=True"):
        Database(path, read_only=read_only)
    assert list(path.parent.iterdir()) == [path]


def test_where_no_swap_is_possible_the_reader_is_named(path, client, monkeypatch):
    monkeypatch.setattr(file, "IS_POSSIBLE", False)
    client.open(path)
    with pytest.raises(BusyError, match=rf"\(PID {client.pid}\).*On Windows"):
        Database(path)


def test_a_reader_in_this_program_is_no_reason_to_wait(path):
    with Database(path, read_only=True), pytest.raises(AisduckError, match="Close that") as caught:
        Database(path)
    assert not isinstance(caught.value, BusyError)


def test_a_writer_that_opened_the_file_just_before_a_swap_opens_it_again(path, monkeypatch):
    newer, connect = shutil.copy(path, path.with_name("newer.duckdb")), file.connect
    add(newer, 2)

    def overtaken(*arguments, **options):
        con = connect(*arguments, **options)
        if newer.exists():
            newer.replace(path)
        return con

    monkeypatch.setattr(file, "connect", overtaken)
    add(path, 3)
    assert stored(path) == [1, 2, 3]


def test_a_writer_that_comes_before_the_read_lock_is_named(path, client, monkeypatch):
    swap = file.Swap

    def overtaken(path):
        client.close()
        client.open(path, read_only=False)
        return swap(path)

    monkeypatch.setattr(file, "Swap", overtaken)
    client.open(path)
    with pytest.raises(BusyError, match=rf"\(PID {client.pid}\). Wait"):
        Database(path)
    assert list(path.parent.iterdir()) == [path]


def test_a_database_that_is_dropped_is_stored(path, client):
    client.open(path)
    database = Database(path)
    database.connection.execute("insert into mine values (2)")
    cursor = database.connection.cursor()
    del database
    gc.collect()
    with pytest.raises(duckdb.Error):
        cursor.execute("insert into mine values (3)")
    assert stored(path) == [1, 2]


NEVER_CLOSED = """
import sys
from aisduck import Database
database = Database(sys.argv[1])
database.connection.execute("insert into mine values (2); begin; update mine set n = 9")
"""


def test_what_is_committed_when_python_exits_is_stored(path, client):
    client.open(path)
    subprocess.run([sys.executable, "-c", NEVER_CLOSED, path], check=True, timeout=120)
    assert stored(path) == [1, 2]


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_failed_command_tells_what_is_stored(path, client, is_deleted):
    client.open(path)
    with pytest.raises(KeyError) as caught, watched(path, False, 1, None, Reporter()) as database:
        store(database, northbound(5))
        if is_deleted:
            path.unlink()
        raise KeyError
    [note] = caught.value.__notes__
    if is_deleted:
        assert note.startswith("Nothing was stored") and not list(path.parent.iterdir())
    else:
        assert "stored: 1 file loaded" in note
        with Database(path, read_only=True) as database:
            assert column(database, "select count(*) from positions") == [5]


MEDDLINGS = {
    "replaced": lambda path: Path(shutil.copy2(path, f"{path}2")).replace(path),
    "hard link": lambda path: (path.parents[1] / "link").hardlink_to(path),
    "was deleted": lambda path: next(path.parent.glob(".swap*/ais.duckdb")).unlink(),
}


@pytest.mark.parametrize("what", MEDDLINGS)
def test_after_meddling_nothing_is_swapped(path, client, what):
    client.open(path)
    refusal = pytest.raises(AisduckError, match=f"Nothing was stored.*{what}")
    with refusal, Database(path) as database:
        database.connection.execute("insert into mine values (2)")
        MEDDLINGS[what](path)
    assert stored(path) == [1]


def test_a_strangers_file_is_not_copied(tmp_path, client):
    duckdb.connect(tmp_path / "theirs.duckdb").close()
    client.open(tmp_path / "theirs.duckdb")
    with pytest.raises(AisduckError, match="not an aisduck database"):
        Database(tmp_path / "theirs.duckdb")
    assert [each.name for each in tmp_path.iterdir()] == ["theirs.duckdb"]


def test_a_hard_link_is_not_parted(path, client, tmp_path):
    (tmp_path / "link").hardlink_to(path)
    client.open(path)
    with pytest.raises(BusyError, match=rf"\(PID {client.pid}\).*hard link"):
        Database(path)
    assert stored(path) == [1]


def test_too_little_room(path, client, monkeypatch):
    os.truncate(path, 7_500_000)
    usage = shutil.disk_usage(path)._replace(free=3_400_000)
    monkeypatch.setattr(clone, "_reflink", lambda *_: False)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    client.open(path)
    with pytest.raises(BusyError, match="needs 8 MB, and the disk has 3 MB free"):
        Database(path)
    assert stored(path) == [1]


def test_a_disk_that_fills_up_during_the_copy(path, client, monkeypatch):
    monkeypatch.setattr(clone, "_reflink", lambda *_: False)
    client.open(path)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, limits[1]))
    try:
        with pytest.raises(BusyError, match=os.strerror(errno.EFBIG)):
            Database(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert stored(path) == [1]


def test_links_mode_and_owner_are_kept(path, client, tmp_path):
    (tmp_path / "link.duckdb").symlink_to(path)
    if os.geteuid() == 0:
        os.chown(path, NOBODY, 12345)
    path.chmod(0o640)
    before = path.stat()
    client.open(path)
    with Database(tmp_path / "link.duckdb") as database:
        database.connection.execute("insert into mine values (2)")
        assert next(path.parent.glob(".swap*.tmp")).stat().st_mode & 0o077 == 0
    after = path.stat()
    assert after.st_ino != before.st_ino and (tmp_path / "link.duckdb").is_symlink()
    assert (after.st_mode, after.st_uid, after.st_gid) == (0o100640, before.st_uid, before.st_gid)
    assert stored(path) == [1, 2]


def acl(reader):
    """In Linux's form: the owner may write, one more user may read, and the group may not."""
    entries = [(1, 6, -1), (2, 4, reader), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


@on_linux
@pytest.mark.parametrize("own", [{}, {"user.origin": b"rx1", "system.posix_acl_access": acl(7)}])
def test_the_files_attributes_are_kept_and_the_folders_not_gained(path, client, own):
    try:
        os.setxattr(path.parent, "system.posix_acl_default", acl(8))
        for name, value in own.items():
            os.setxattr(path, name, value)
    except OSError:
        pytest.skip("this file system has no ACLs or attributes")
    client.open(path)
    add(path, 2)
    names = [name for name in os.listxattr(path) if not name.startswith("security.")]
    assert {name: os.getxattr(path, name) for name in names} == own


@contextmanager
def as_nobody():
    os.seteuid(NOBODY)
    try:
        yield
    finally:
        os.seteuid(0)


@as_root
@pytest.mark.parametrize(
    ("folder_mode", "file_mode", "cause"),
    [
        (0o755, 0o666, "you may not write in"),
        (0o777, 0o666, r"owner and group \(0:\d+\)"),
        (0o777, 0o444, "Cannot open.*Permission denied"),
    ],
)
def test_a_user_who_may_not_swap(small_file, client, folder_mode, file_mode, cause):
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        path = Path(folder, "ais.duckdb")
        path.write_bytes(small_file)
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        client.open(path)
        with as_nobody(), pytest.raises(AisduckError, match=cause):
            Database(path)
        assert stored(path) == [1]
