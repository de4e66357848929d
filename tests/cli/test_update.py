"""`aisduck update`, and a live archive from the feed to a dashboard."""

import json
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest
from typer.testing import CliRunner

from aisduck import Database
from aisduck.cli import app
from aisduck.simulate import simulate
from tests.client import stock_client
from tests.record.support import Server, until, written
from tests.support import results, traffic, write_csv


def invoke(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)


def test_run_names_what_differs_and_update_keeps_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "logs").mkdir()
    write_csv(tmp_path / "logs/a.csv", traffic(1, n_vessels=2, hours=1)[0])
    first = invoke("run", "logs", "--tracks-only", "--method", "zhao", "--min-points", "9")
    assert "update" not in first.stderr
    assert invoke("update").stdout == "ais.duckdb: nothing is new.\n"

    write_csv(tmp_path / "logs/b.csv", traffic(2, n_vessels=3, hours=1)[0])
    done = json.loads(invoke("update", "--json").stdout)
    assert [each["status"] for each in done["inputs"]] == ["loaded"]
    assert done["built"]["is_incremental"] and done["built"]["settings"]["min_points"] == 9
    assert json.loads(invoke("update", "--json").stdout) == done | {"inputs": []}

    again = invoke("run", "logs", "--tracks-only", "--min-sog", "2").stderr
    assert "it had --method zhao --min-points 9, and this one has --min-sog 2" in again
    assert "`aisduck update`" in again
    assert "fitted anew" in invoke("run", "logs", "--tracks-only", "--min-sog", "2").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "There is no database"),
        (("--watch",), "There is no database"),
        (("nowhere",), "No such file or folder"),
        (("--every", "5"), "goes with --watch"),
        (("--timezone", "UTC"), "Name the files"),
    ],
)
def test_a_wrong_update_leaves_no_database(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    with pytest.raises(Exception, match=message):
        invoke("update", *arguments)
    assert not list(tmp_path.iterdir())


def test_recorder_watcher_and_dashboard_with_kills_end_as_one_run(tmp_path):
    simulate(tmp_path / "feed.log", 4000, seed=5, days=2)
    lines = (tmp_path / "feed.log").read_bytes().splitlines(keepends=True)
    lines = [line for line in lines if b"!" in line]
    (home := tmp_path / "home").mkdir()
    logs, db, errors = home / "logs", home / "ais.duckdb", tmp_path / "errors"

    with ExitStack() as stack:
        server, client = stack.enter_context(Server()), stack.enter_context(stock_client())
        output = {"stdout": subprocess.PIPE, "stderr": stack.enter_context(errors.open("a"))}

        def start(*arguments):
            command = [sys.executable, "-m", "aisduck", *map(str, arguments)]
            process = stack.enter_context(subprocess.Popen(command, cwd=home, **output))
            stack.callback(process.kill)
            return process

        def send(link, share):
            n_sent, n = len(written(logs)), int(share * len(lines))
            link.sendall(b"".join(lines[n_sent:n]))
            until(lambda: len(written(logs)) == n)
            return n

        def n_lines():
            return client.column("select sum(n_lines)::bigint from files")

        def wait_for(watcher, n):
            """A round's line comes once its work is stored."""
            while json.loads(watcher.stdout.readline())["stored"]["lines"] < n:
                pass

        recorder, link = start("record", server.url, logs), stack.enter_context(server.client())
        n_first = send(link, 0.4)
        with Database(db) as database:
            database.load(logs)
            database.build()
            database.thresholds(save=tmp_path / "limits.csv")
        assert client.open(db) is None

        # Both die: the watcher while it works on its copy.
        send(link, 0.6)
        watch = "update", "--watch", "--every", "0.2", "--json"
        watcher = start(*watch)
        until(lambda: list(home.glob(".swap-*.tmp/*.wal")))
        watcher.kill(), recorder.kill()
        watcher.wait(), recorder.wait()

        (logs / "bad.csv").write_text("mmsi,ts\n1,2\n")
        recorder, link = start("record", server.url, logs), stack.enter_context(server.client())
        n_second = send(link, 0.8)
        watcher = start(*watch)
        wait_for(watcher, n_second)
        assert n_lines() == [n_first]
        client.close()
        until(lambda: client.open(db) is None)
        assert n_lines() == [n_second]

        wait_for(watcher, send(link, 1))
        watcher.terminate(), recorder.terminate()
        assert (watcher.wait(), recorder.wait()) == (0, 0)

    assert errors.read_text().count("bad.csv") == 1
    assert {path.name for path in home.iterdir()} == {"logs", "ais.duckdb"}
    (logs / "bad.csv").unlink()
    with Database(db, read_only=True) as live, Database(":memory:") as once:
        once.load(logs)
        once.build(thresholds=tmp_path / "limits.csv")
        found, expected = results(live), results(once)
        assert live.summary().built.is_incremental and found["stops"]
        assert live.summary().stored == once.summary().stored
    # Only their `source` differs.
    assert [row[:-1] for row in found.pop("thresholds")] == [
        row[:-1] for row in expected.pop("thresholds")
    ]
    assert found == expected
