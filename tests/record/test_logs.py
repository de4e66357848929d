"""The files, and the command as a process."""

import errno
import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from io import FileIO

import pytest
from typer.testing import CliRunner

from aisduck import AisduckError, UsageError
from aisduck.cli import app
from aisduck.record import logs, record
from aisduck.record.logs import Logs
from tests.ingest.helpers import EPOCH, Store, parts, report, voyage
from tests.record.support import DEADLINE_S, Server, recording, until, wire, written

DAY = EPOCH // 86_400
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and limits")


@contextmanager
def started(*arguments, before=""):
    code = f"""{before}
import atexit, sys
atexit.register(lambda: "duckdb" in sys.modules and print("DuckDB was imported"))
from aisduck.cli import main; main()"""
    command = [sys.executable, "-c", code, "record", *map(str, arguments)]
    with subprocess.Popen(command, stdout=-1, stderr=-1, encoding="utf-8") as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_restart_appends_and_ends_a_half_line_first(tmp_path):
    old, new = tmp_path / "2021-07-01.log", tmp_path / "2021-07-02.log"
    old.write_bytes(b"whole\nhal")
    with (files := Logs(tmp_path, None)).claimed(DAY + 1):
        assert old.read_bytes() == b"whole\nhal\n" and not new.exists()
        files.write([(DAY + 1, b"one", False)])
    new.write_bytes(b"one\ntw")
    with (files := Logs(tmp_path, None)).claimed(DAY + 1):
        files.write([(DAY + 1, b"three", False)])
        assert new.read_bytes() == b"one\ntw\nthree\n"
        new.unlink()
        files.write([(DAY + 1, b"four", False)])
    assert new.read_bytes() == b"four\n"


def test_a_full_disk_leaves_whole_lines_and_says_how_many(tmp_path, monkeypatch):
    class Small(FileIO):
        def write(self, data):
            if (room := 10 - self.tell()) <= 0:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data[: min(room, 3)])

    monkeypatch.setattr(logs, "FileIO", Small)
    with pytest.raises(AisduckError, match=r"2021-07-01.log: The disk is full.* 2 lines kept"):
        Logs(tmp_path, None).write([(DAY, text, False) for text in (b"one", b"two", b"three")])
    assert (tmp_path / "2021-07-01.log").read_bytes() == b"one\ntwo\n"


def test_two_feeds_share_a_folder_only_under_different_names(server, tmp_path):
    a, b = parts(voyage(211000001)), parts(voyage(211000002))
    with recording(server.url, tmp_path) as plain, server.client() as first:
        with pytest.raises(AisduckError, match=r"Another recorder .*`name='north'`"):
            record(server.url, tmp_path)
        with recording(server.url, tmp_path, name="north") as named, server.client() as second:
            for n in (0, 1):
                first.sendall(wire(a[n], report(211000001)))
                second.sendall(wire(b[n], report(211000002)))
            until(lambda: len(written(tmp_path)) == 8)
            assert named.stop().files[0].name.endswith("_north.log")
        assert plain.stop().lines == 4
    store = Store(tmp_path)
    assert {outcome.status for outcome in store.load(tmp_path)} == {"loaded"}
    assert store.statics("mmsi") == [(211000001,), (211000002,)]
    assert set(store.positions("mmsi, station")) == {(211000001, None), (211000002, "north")}


def test_what_cannot_be_written_is_refused_before_connecting(server, tmp_path, monkeypatch):
    for name in ("", "a/b", "a,b", "x" * 33):
        with pytest.raises(UsageError, match="`name` takes"):
            record(server.url, tmp_path, name=name)
    (tmp_path / "file").touch()
    with pytest.raises(AisduckError, match="It is not a folder"):
        record(server.url, tmp_path / "file")
    (tmp_path / "2021-07-01.log").mkdir()
    with pytest.raises(AisduckError, match="Cannot write"), Logs(tmp_path, None).claimed(DAY):
        pass

    # Modes do not stop root.
    def denied(**_):
        raise OSError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(tempfile, "TemporaryFile", denied)
    with pytest.raises(AisduckError, match=r"Cannot record into .*: Permission denied"):
        record(server.url, tmp_path)
    server.setblocking(False)
    with pytest.raises(BlockingIOError):
        server.accept()


def test_a_malformed_url_is_wrong_usage_and_makes_no_folder(tmp_path):
    result = CliRunner().invoke(app, ["record", "localhost:5011", str(tmp_path / "logs")])
    assert isinstance(result.exception, UsageError) and not any(tmp_path.iterdir())


@posix
def test_a_kill_frees_the_folder_and_sigterm_writes_all_that_came(server, tmp_path):
    lines = [f"{EPOCH + n},{report()}" for n in range(300)]
    with started(server.url, tmp_path), server.client() as link:
        link.sendall(wire(*lines[:100]))
        until(lambda: len(written(tmp_path)) == 100)
    with started(server.url, tmp_path) as process, server.client() as link:
        assert process.stderr.readline() == f"Connected to {server.url}.\n"
        link.sendall(wire(*lines[100:], parts(voyage())[0]) + b"!AIV\x1b")
        process.terminate()
        out, err = process.communicate(timeout=DEADLINE_S)
    assert process.returncode == 0 and "\x1b" not in out + err and "DuckDB" not in out
    assert out.startswith("Kept 201 lines, 1 of them stamped, in:\n")
    assert "Left out 1 line" in out
    assert written(tmp_path)[:-1] == lines


@posix
def test_ctrl_c_while_it_cannot_connect(tmp_path):
    with Server() as server, started(server.url, tmp_path, "--json") as process:
        assert "Cannot connect" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=DEADLINE_S)
    assert (process.returncode, err) == (0, "")
    assert json.loads(out) == {"files": [], "lines": 0, "stamped": 0, "dropped": {}}


@posix
def test_a_write_that_fails_ends_the_command_with_whole_lines(server, tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    line = f"{EPOCH},{report()}"
    with started(server.url, tmp_path, before=limit) as process, server.client() as link:
        link.sendall(wire(*[line] * 100))
        _, err = process.communicate(timeout=DEADLINE_S)
    fitting = 1000 // (len(line) + 1)
    assert process.returncode == 1 and "Error: Cannot write" in err and f"{fitting} lines" in err
    (path,) = tmp_path.glob("*.log")
    assert path.read_bytes() == wire(*[line] * fitting, end="\n")
