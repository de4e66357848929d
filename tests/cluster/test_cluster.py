"""A real scheduler and worker processes on loopback, against a run on one machine."""

import importlib
import logging
import os
import posix
import re
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from functools import cache, partial

import dask
import duckdb
import numpy as np
import pyarrow.parquet as pq
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

from aisduck import AisduckError, Cluster, Database
from aisduck.cluster import options, tasks
from aisduck.cluster import run as cluster_run
from aisduck.cluster.session import LOCAL_CONFIG
from aisduck.engine import parquet
from aisduck.simulate import simulate
from tests.answers.support import box, write_zones
from tests.cluster import support
from tests.cluster.support import wait_until, wait_until_empty
from tests.ingest.helpers import EPOCH, report
from tests.support import RESULTS, aisduck, results, rows, said

EVERYTHING = (*RESULTS, "positions", "static_reports", "rejects", "segments")
DUSK = datetime(2021, 7, 1, 21)
# As `quick_connections` does in this process. Only a cluster that a run starts goes without.
QUICK = """
import duckdb, functools
def quickly(connect, *arguments, config, **options):
    return connect(*arguments, config=config | {"allow_unsigned_extensions": True}, **options)
duckdb.connect = functools.partial(quickly, duckdb.connect)
import aisduck.cluster.host
aisduck.cluster.host._WATCH_S = 0.1
"""


@pytest.fixture(scope="module")
def logs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs")
    simulate(folder, 12_000, seed=1, days=0.25, start=DUSK, layout="tagblock", daily=True)
    first = min(folder.iterdir())
    shutil.copy(first, folder / "z copy.log")
    (folder / "README.md").write_text("Two logs and a copy.\n")
    return folder


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with (
        # Dask would give a worker up that happens to be down again 15 s after its first death.
        dask.config.set(LOCAL_CONFIG | {"distributed.deploy.lost-worker-timeout": "1h"}),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=tmp_path_factory.mktemp("workers"),
            silence_logs=logging.CRITICAL,
            preload=[QUICK],
        ) as cluster,
    ):
        yield cluster


@pytest.fixture
def client(cluster):
    with Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        yield client


@pytest.fixture(scope="module")
def expected(logs, tmp_path_factory):
    """What one machine makes with a method."""

    @cache
    def expected(method="alpha"):
        with Database(tmp_path_factory.mktemp("plain") / "a.duckdb") as database:
            database.load(logs)
            database.build(method=method)
            found = results(database, EVERYTHING)
        assert all(found[name] for name in ("tracks", "stops", "rejects"))
        return found

    return expected


@pytest.fixture
def on_workers(client):
    """Runs a function on every worker, and afterwards undoes what it has patched."""

    def undo():
        os.access = posix.access
        importlib.reload(tasks)

    yield client.run
    client.run(undo)


@pytest.fixture
def run(client, logs, tmp_path):
    def run(*inputs, method="alpha", **options):
        cluster = Cluster(client.scheduler.address, tmp_path / "work [1]", n_buckets=2, **options)
        with Database(tmp_path / "a.duckdb") as database, database.on_cluster(cluster):
            database.load(*inputs or [logs])
            database.build(method=method)
            return results(database, EVERYTHING)

    return run


@pytest.fixture
def with_fleet(client, logs, tmp_path, monkeypatch):
    """Calls a function with the fleet and the client's connection, in place of a build's steps."""

    def with_fleet(use, n_buckets, memory_limit=None):
        def instead(top, fleet, *_, **__):
            use(fleet, top.con)

        monkeypatch.setattr(cluster_run, "Workshop", instead)
        monkeypatch.setattr(cluster_run, "complete", lambda *_, **__: None)
        cluster = Cluster(client.scheduler.address, tmp_path / "work", n_buckets=n_buckets)
        with Database(":memory:", memory_limit=memory_limit) as db, db.on_cluster(cluster):
            db.load(min(logs.glob("2*")))
            db.build()
            # Freed when the build ends, not only when the client leaves.
            wait_until(lambda: all(n is None for n, _ in client.run(support.held).values()))

    return with_fleet


def test_buckets_are_even_and_stay_on_their_workers(with_fleet, client, tmp_path):
    def use(fleet, con):
        fleet.each("", partial(support.note, tmp_path / "log"), ["mine"])
        sizes = con.sql("select count(*) from positions group by mmsi").fetchnumpy()["count_star()"]
        counts = fleet.each("", support.count)
        assert sum(counts) == sizes.sum()
        assert all(abs(n - sizes.sum() / 3) <= sizes.max() for n in counts)
        assert not list(tmp_path.rglob("mine*"))
        found = con.sql(f"{fleet.whole('mine')} order by all").fetchall()
        assert found == con.sql("select mmsi from positions order by all").fetchall()
        assert all(fleet.each("", partial(support.is_aligned, np.arange(100))))
        assert (tmp_path / "log").read_text() == "xxx"

        # What a failed task has half done is not met again.
        fleet.each("", support.double, ["mine"])
        with pytest.raises(ValueError, match="asked to fail"):
            fleet.each("", support.fail, ["mine"])
        assert sorted(fleet.each("", support.count)) == sorted(2 * n for n in counts)
        assert len(con.sql(fleet.whole("mine")).fetchall()) == 2 * len(found)

    with_fleet(use, 3)
    wait_until_empty(client)


def test_buckets_beyond_the_memory_limit_spill_and_go_after_an_error(with_fleet, client):
    def use(fleet, con):
        fleet.each("", support.fill, ["mine"])
        held = client.run(support.held).values()
        assert all(n <= 40e6 for n, _ in held if n) and any(files for _, files in held)
        assert fleet.each("", support.total) == [support.ROWS * (support.ROWS - 1) // 2] * 8
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        with_fleet(use, 8, "40MB")
    wait_until_empty(client)


@pytest.mark.slow
def test_a_worker_that_dask_has_paused_moves_its_buckets_to_disk(with_fleet, client):
    def use(fleet, con):
        fleet.each("", support.fill, ["mine"])
        assert max(n or 0 for n, _ in client.run(support.held).values()) > 16e6
        with support.paused(client):
            wait_until(lambda: all((n or 0) < 2e6 for n, _ in client.run(support.held).values()))
            assert any(files for _, files in client.run(support.held).values())
        assert fleet.each("", support.total) == [support.ROWS * (support.ROWS - 1) // 2] * 4

    with_fleet(use, 4)


@pytest.mark.slow
def test_a_worker_that_stays_paused_gives_up_its_buckets_and_they_are_made_again(
    with_fleet, client
):
    def use(fleet, con):
        fleet.each("", support.fill, ["mine"])
        assert any(n for n, _ in client.run(support.held).values())
        with support.paused(client):
            wait_until(lambda: all(n is None for n, _ in client.run(support.held).values()))
        assert fleet.each("", support.total) == [support.ROWS * (support.ROWS - 1) // 2] * 4

    with_fleet(use, 4)


@pytest.mark.slow
def test_a_killed_run_leaves_nothing_on_the_workers_and_resumes(
    run, client, logs, expected, tmp_path
):
    code = """
import os, sys, aisduck, aisduck.cluster.run
aisduck.cluster.run.complete = lambda *_, **__: os.kill(os.getpid(), 9)
cluster = aisduck.Cluster(sys.argv[1], "work [1]", n_buckets=2)
with aisduck.Database("a.duckdb") as database, database.on_cluster(cluster):
    database.load(sys.argv[2])
    database.build()
"""
    command = [sys.executable, "-c", code, client.scheduler.address, logs]
    assert subprocess.run(command, cwd=tmp_path, check=False).returncode == -signal.SIGKILL
    wait_until_empty(client)
    decoded = {path: path.stat().st_mtime_ns for path in tmp_path.glob("work*/*/files/*")}
    assert run() == expected()
    assert len(kept := set(tmp_path.glob("work*/*/files/*"))) == 2
    assert all(path.stat().st_mtime_ns == decoded[path] for path in kept)


def test_the_result_is_that_of_one_machine_even_if_workers_are_killed(
    run, expected, client, on_workers, tmp_path
):
    class Killer(WorkerPlugin):
        def setup(self, worker):
            def write_and_die(con, query, path):
                parquet.write_parquet(con, query, path)
                # Once in a decode and once at a build's end, each with its output half written.
                if path.stem in ("static_reports", "tracks"):
                    try:
                        (tmp_path / f"killed-{path.stem}").touch(exist_ok=False)
                    except FileExistsError:
                        return
                    os.kill(os.getpid(), signal.SIGKILL)

            tasks.write_parquet = write_and_die

    client.register_plugin(Killer(), name="killer")
    try:
        assert run(method="continuity") == expected("continuity")
    finally:
        client.unregister_worker_plugin("killer")
    assert len(list(tmp_path.glob("killed-*"))) == 2
    wait_until_empty(client)
    assert not list(tmp_path.glob("work*/*/drafts/*"))


@pytest.mark.slow
def test_an_interrupted_run_resumes(run, expected, on_workers, tmp_path):
    def fail_at(*names):
        write = parquet.write_parquet

        def write_or_fail(con, query, path):
            if path.stem in names:
                raise OSError(f"asked to write {path.stem}")
            write(con, query, path)

        tasks.write_parquet = write_or_fail

    on_workers(fail_at, "tracks")
    with pytest.raises(OSError, match="asked to write tracks"):
        run()
    # No file may be decoded again and no table written again, even for a new database.
    on_workers(fail_at, "rejects", "track_points")
    (tmp_path / "a.duckdb").unlink()
    assert run() == expected()


@pytest.mark.slow
def test_a_worker_that_loses_a_report_is_caught(run, expected, on_workers, tmp_path):
    def lose_one():
        def write_less(con, query, path):
            parquet.write_parquet(con, query + " offset 1" * (path.stem == "outliers"), path)

        tasks.write_parquet = write_less

    on_workers(lose_one)
    with pytest.raises(AisduckError, match=r"no outcome.*bug in aisduck"):
        run()
    with Database(tmp_path / "a.duckdb") as database:
        assert rows(database, "from runs") == rows(database, "from tracks") == []
    # The faulty result must not be taken for work that is done.
    on_workers(lambda: setattr(tasks, "write_parquet", parquet.write_parquet))
    assert run() == expected()


@pytest.mark.slow
def test_files_loaded_earlier_take_part(run, logs, expected, tmp_path):
    with Database(tmp_path / "a.duckdb") as database:
        database.load(min(logs.glob("2*")))
    assert run() == expected()


@pytest.mark.slow
def test_results_left_as_parquet(run, logs, expected, tmp_path):
    first, second = sorted(logs.glob("2*"))
    alone = run(first, keep_parquet=True)
    assert run(keep_parquet=True) == expected()
    with duckdb.connect(tmp_path / "a.duckdb", read_only=True) as stock:
        views = stock.sql(
            "select view_name from duckdb_views() where comment is not null"
        ).fetchall()
        assert {("positions",), ("tracks",), ("track_points",)} <= set(views)
        assert (
            stock.sql("select geom::varchar from tracks").fetchall()[0][0].startswith("LINESTRING")
        )
    with pytest.raises(AisduckError, match="`keep_parquet` again"):
        run()
    with Database(tmp_path / "a.duckdb") as database:
        database.add_zones(write_zones(tmp_path / "z.geojson", sea=box(-180, -90, 180, 90)))
        database.find_encounters(distance=5000)
        assert all(rows(database, f"from {name} limit 1") for name in ("zone_visits", "encounters"))
        assert rows(database, "select distinct place_name from port_calls") == [("sea",)]
        assert database.check().differences == []
        database.remove_zones("sea")
        database.clear_encounters()
        database.forget(second)
        assert results(database, EVERYTHING) == alone
        with pytest.raises(AisduckError, match="keeps its rows as Parquet"):
            database.load(second)
        assert rows(database, "select count(*) from files") == [(1,)]


@pytest.mark.slow
@pytest.mark.parametrize("keep_parquet", [False, True])
def test_parquet_of_format_4_lies_beside_new(run, logs, expected, tmp_path, keep_parquet):
    first, path = min(logs.glob("2*")), tmp_path / "a.duckdb"
    run(first, keep_parquet=keep_parquet)
    with duckdb.connect(path) as stock:
        for file in tmp_path.glob("work*/*/files/*/positions/*/*.parquet"):
            pq.write_table(pq.ParquetFile(file).read().drop_columns("fix"), file)
        if keep_parquet:
            [(view,)] = stock.sql(
                "select sql from duckdb_views() where view_name = 'positions'"
            ).fetchall()
            view, n_cut = re.subn(r", CAST\(fix AS .*?\)\) AS fix", "", view)
            assert n_cut == 1
            stock.execute(f"drop view positions; {view}")
        else:
            stock.execute("alter table positions drop fix")
        stock.execute("""
            alter table files drop reading;
            alter table aisduck_work.revisions drop fix;
            alter table aisduck_work.parquet_files drop has_fix;
            update aisduck_work.format set format_version = 4
        """)
    assert run(keep_parquet=keep_parquet) == expected()
    (tmp_path / "manual.log").write_text(f"{EPOCH},{report(second=61)}\n")
    run(tmp_path / "manual.log", keep_parquet=keep_parquet)
    with Database(path, read_only=True) as database:
        assert rows(database, "select fix from positions where fix is not null") == [("manual",)]
        assert database.check().differences == []


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows cannot swap")
def test_a_reader_keeps_its_parquet_through_a_swap(run, logs, expected, tmp_path):
    before = run(min(logs.glob("2*")), keep_parquet=True)
    code = (
        "import sys, duckdb; con = duckdb.connect(sys.argv[1], read_only=True); print(flush=True);"
        "sys.stdin.read(); print(len(con.execute('from track_points').fetchall()))"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code, tmp_path / "a.duckdb"], **pipes) as reader:
        reader.stdout.readline()
        assert run(keep_parquet=True) == expected()
        assert reader.communicate()[0] == f"{len(before['track_points'])}\n"


@pytest.mark.slow
def test_two_runs_share_the_workers_with_many_buckets_and_little_memory(
    client, logs, expected, tmp_path
):
    def run(method, n_buckets):
        cluster = Cluster(client.scheduler.address, tmp_path / "work", n_buckets=n_buckets)
        path = tmp_path / f"{method}.duckdb"
        with Database(path, memory_limit="150MB") as database, database.on_cluster(cluster):
            database.load(logs)
            database.build(method=method)
            return results(database, EVERYTHING)

    with ThreadPoolExecutor() as pool:
        found = list(pool.map(run, ["alpha", "continuity"], [17, 3]))
    assert found == [expected(), expected("continuity")]
    wait_until_empty(client)


def test_a_worker_with_another_version_is_named(run, on_workers):
    on_workers(lambda: setattr(tasks, "release", lambda: "0.0.1"))
    with pytest.raises(AisduckError, match=r"worker at tcp://127.* has aisduck 0\.0\.1"):
        run()


def test_a_folder_that_workers_cannot_see_is_named(run, on_workers):
    on_workers(lambda: setattr(os, "access", lambda *_: False))
    with pytest.raises(AisduckError, match="folder that all workers share"):
        run()


@pytest.mark.slow
def test_an_unreachable_scheduler(logs, tmp_path):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = aisduck("run", logs, "--cluster", address, "--work-dir", "work", cwd=tmp_path)
    assert done.returncode == 1
    assert said(done).strip().startswith(f"Error: No Dask scheduler answers at {address}")


@pytest.mark.slow
def test_a_local_cluster_leaves_only_the_database(logs, expected, tmp_path):
    (tmp_path / "bad.gz").write_bytes(b"\x1f\x8b\x08 cut short")
    done = aisduck("run", logs, "bad.gz", "--cluster", "local", "--threads", "2", cwd=tmp_path)
    assert done.returncode == 1 and "bad.gz" in done.stderr and "Traceback" not in done.stderr
    assert "aligned" not in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["ais.duckdb", "bad.gz"]
    with Database(tmp_path / "ais.duckdb") as database:
        assert results(database, EVERYTHING) == expected()


def test_without_dask_the_flag_says_what_to_install(monkeypatch):
    monkeypatch.setattr(options, "find_spec", lambda _: None)
    with pytest.raises(AisduckError, match=r"aisduck\[cluster\]"):
        Cluster()
