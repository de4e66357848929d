"""What earlier releases wrote still opens, and what they offered is still offered.

Each VERSION.duckdb.gz was written by that release, from `aisduck simulate a.log --messages 6000
--days 1 --seed 4`, with `aisduck run - --thresholds paper --min-points 3 < a.log`.
"""

import io
import os
import re
import shlex
import subprocess
import sys
import tarfile
from pathlib import Path

import duckdb
import pytest

from aisduck import AisduckError, Database, Settings
from aisduck.simulate import simulate
from tests.ingest.helpers import EPOCH, report
from tests.pipeline.test_order import FIVE_SHIPS
from tests.releases.interface import HERE, offered, unpack
from tests.support import ANSWERS, TRACKS, aisduck, column, results, rows

ROOT = Path(__file__).parents[2]


def contents(con):
    names = con.execute(
        "select table_name from information_schema.tables where table_schema = 'main'"
    )
    return {
        name: con.execute(f"from {name} order by all").fetchall() for (name,) in names.fetchall()
    }


def widened(tables, **added):
    """The contents with so many empty columns more, and with those of format 5."""
    added |= {"positions": 1, "files": 1}
    return tables | {
        name: [(*row, *[None] * n) for row in tables[name]] for name, n in added.items()
    }


def with_answers(tables):
    """The contents of an earlier format, with the empty tables and columns that later ones add."""
    wider = widened(tables, vessels=3, stops=1, voyages=4, runs=1)
    return wider | {name: [] for name in (*ANSWERS, "zones", "routes")}


def with_stricter_forms(lines):
    """A call that gave an argument still works when that argument has become optional."""
    for line in lines:
        yield line
        if line.startswith("python"):
            yield re.sub(r"\((\w+)=.*\)", r"(\1)", line)
        if found := re.fullmatch(r"(python .*): (\d+) required", line):
            yield from (f"{found[1]}: {n} required" for n in range(int(found[2]), 10))


def test_all_that_0_1_0_offered_is_offered():
    frozen = set((HERE / "0.1.0.txt").read_text(encoding="utf-8").splitlines())
    assert {line.split()[0] for line in frozen} == {"command", "python", "column", "macro", "json"}
    assert sorted(frozen - set(with_stricter_forms(offered()))) == []


def test_a_file_of_0_1_0_opens_whole(tmp_path):
    path = unpack("0.1.0", tmp_path)
    written = path.read_bytes()
    with duckdb.connect(path, read_only=True) as stock:
        expected = contents(stock)
    assert len(expected) == 18 and all(expected.values())
    with Database(path, read_only=True) as database:
        assert contents(database.connection) == expected
        assert database.summary().stored.positions == len(expected["positions"])
        assert database.check().differences == []
    assert path.read_bytes() == written


@pytest.mark.parametrize("is_linked", [False, True])
def test_a_file_of_format_1_keeps_its_stops_and_voyages_until_the_next_build(tmp_path, is_linked):
    path = unpack("0.1.0", tmp_path)
    with duckdb.connect(path) as stock:
        stock.execute("create table mine as from stops; create index mine_too on voyages (mmsi)")
        if is_linked:
            stock.execute(f"copy stops to '{tmp_path}/stops.parquet'; drop table stops")
            stock.execute(f"create view stops as from '{tmp_path}/stops.parquet'")
        before = contents(stock)
    with Database(path, read_only=True) as database:
        lines = database.to_geopandas("voyages").geometry
    with Database(path) as database:
        assert column(database, "from aisduck_work.format") == [5]
        assert contents(database.connection) == with_answers(before) | {
            "stops": [(*row, 1, None, None, None) for row in before["stops"]],
            "voyages": [(*row, 1, *[None] * 5) for row in before["voyages"]],
            **{n: [] for n in ("timeline", "timeline_points", "judged_positions", "source_traits")},
        }
        assert database.to_geopandas("voyages").geometry.equals(lines)
        with pytest.raises(AisduckError, match="made no timeline"):
            database.to_geopandas("timeline")
        assert database.check().ok
        assert database.build(database.settings()).built.timeline.points > 5000
        assert rows(database, "from mine order by all") == before["mine"]


def test_a_file_of_format_2_opens_whole_and_keeps_a_users_table_of_a_new_name(tmp_path, caplog):
    path = unpack("0.4.0", tmp_path)
    with duckdb.connect(path) as stock:
        stock.execute("create table Zones as select 'mine'; create view routes as select 7")
        before = contents(stock)
    with Database(path, read_only=True) as database:
        assert contents(database.connection) == before and database.check().ok
        assert "knew no flags or port calls" in database.summary().warnings[0]
        assert database.zones() == [] and len(database.density(5000)) > 0
        with pytest.raises(AisduckError, match="made no `port_calls`"):
            database.port_calls()
    with Database(path) as database:
        mine = {"my_zones": before.pop("Zones"), "my_routes": before.pop("routes")}
        assert contents(database.connection) == with_answers(before) | mine
        assert "now named `my_zones`" in caplog.text
        assert database.build(database.settings()).built.answers.port_calls > 0


def test_a_file_of_format_3_opens_whole_and_is_updated_with_its_options(tmp_path, caplog):
    path = unpack("0.5.0", tmp_path)
    with duckdb.connect(path, read_only=True) as stock:
        before = contents(stock)
    with Database(path, read_only=True) as database:
        assert contents(database.connection) == before and database.check().ok
    with Database(path) as database:
        assert contents(database.connection) == widened(before, runs=1) and not caplog.text
        assert database.check().ok
        for day in (2, 3):
            simulate(tmp_path / f"{day}.log", 1000, seed=4, start=f"2021-07-0{day}")
            built = database.update(tmp_path / f"{day}.log").built
            assert (built.is_incremental, built.settings.min_points) == (day == 3, 3)
        assert "Another release" in caplog.text and database.check().ok


def layout(con):
    query = """
        select schema_name, table_name, column_name, column_index, data_type, comment
        from duckdb_columns()
        where table_name in ('positions', 'files', 'revisions', 'parquet_files')
        order by all
    """
    return con.execute(query).fetchall()


def test_a_file_of_format_4_opens_whole_and_gains_the_new_columns(tmp_path, caplog):
    path = unpack("0.6.0", tmp_path)
    with duckdb.connect(path) as stock:
        stock.execute("create index mine on positions (mmsi)")
        before = contents(stock)
    with Database(path, read_only=True) as database:
        assert contents(database.connection) == before and database.check().ok
        assert database.summary().stored.positions == len(before["positions"])
    log = tmp_path / "more.log"
    log.write_text(f"{EPOCH},{report(second=62)}\n")
    with Database(path) as database, Database(tmp_path / "new.duckdb") as new:
        assert contents(database.connection) == widened(before) and not caplog.text
        assert layout(database.connection) == layout(new.connection)
        database.load(log)
        assert rows(database, "select file_id, fix from positions where fix is not null") == [
            (2, "estimated")
        ]


def test_a_file_of_format_5_opens_whole_and_its_hulls_are_suspected(tmp_path, caplog):
    path = unpack("0.8.0", tmp_path)
    with duckdb.connect(path, read_only=True) as stock:
        before = contents(stock)
    with Database(path) as database:
        assert contents(database.connection) == before and database.check().ok and not caplog.text
        database.query("update tracks set hull_area_m2 = hull_area_m2 * 0.9")
        assert not database.check().ok and "too small a hull" in caplog.text
        database.build(database.settings())
        assert rows(database, "from timeline order by all") == before["timeline"]


def test_a_users_columns_of_the_new_names_are_kept(tmp_path, caplog):
    path = unpack("0.6.0", tmp_path)
    with duckdb.connect(path) as stock:
        stock.execute("alter table positions add column Fix integer default 7")
        stock.execute("alter table files add column reading varchar default 'mine'")
        stock.execute("create view mine as from positions")
    with Database(path) as database:
        assert rows(database, "select distinct my_fix, fix from mine") == [(7, None)]
        assert rows(database, "select my_reading, reading from files") == [("mine", None)]
    assert "your column is now named `my_fix`" in caplog.text


@pytest.mark.slow
def test_a_file_of_0_1_0_takes_more_and_is_then_rebuilt_in_full(tmp_path):
    options = {"thresholds": "paper", "min_points": 3}
    with Database(unpack("0.1.0", tmp_path)) as database:
        [n_before] = column(database, "select count(*) from positions")
        for day in (2, 3):
            simulate(tmp_path / f"{day}.log", 1000, seed=4, start=f"2021-07-0{day}")
            database.load(tmp_path / f"{day}.log")
            assert database.build(**options).warnings == []
        runs = "select aisduck_version = '0.1.0', is_incremental from runs order by run_id"
        assert rows(database, runs) == [(True, False), (False, False), (False, True)]
        assert column(database, "select count(*) from positions where file_id = 1") == [n_before]
        assert database.check().differences == []


@pytest.mark.slow
def test_info_advises_the_rebuild_and_its_command_keeps_the_options(tmp_path):
    path = unpack("0.1.0", tmp_path).rename(tmp_path / "my ships.duckdb")
    with Database(path, read_only=True) as database:
        before = results(database, TRACKS), database.settings()
    done = aisduck("info", "--db", path)
    assert "built by aisduck 0.1.0, which could lose reports" in done.stderr
    [command] = [
        line for line in done.stdout.splitlines() if line.strip().startswith("aisduck run")
    ]
    rebuilt = aisduck(*shlex.split(command)[1:])
    assert rebuilt.returncode == 0 and "0.1.0" not in rebuilt.stdout + rebuilt.stderr
    with Database(path, read_only=True) as database:
        after = results(database, TRACKS)
        after["vessels"] = [row[:-3] for row in after["vessels"]]
        assert (after, database.settings()) == before


@pytest.mark.slow
def test_a_report_of_such_a_file_warns_its_maker_too(tmp_path, caplog):
    with Database(unpack("0.1.0", tmp_path), read_only=True) as database:
        database.report(tmp_path / "report.html")
    assert "built by aisduck 0.1.0" in caplog.text


def test_settings_as_flags():
    settings = Settings(bbox=(-74.5, 40, -73, 41), end="2021-07-01", reject_if=["a < 1", "b"])
    assert shlex.join(settings.flags()) == (
        "--bbox -74.5,40,-73,41 --end 2021-07-01T00:00:00 --reject-if 'a < 1' --reject-if b"
    )


@pytest.mark.skipif(duckdb.__version__ != "1.5.5", reason="0.1.0 needs DuckDB 1.5.5")
def test_check_finds_the_43_reports_that_0_1_0_loses(tmp_path):
    git = subprocess.run(
        "git archive da27bdd aisduck sql", shell=True, cwd=ROOT, capture_output=True
    )
    if git.returncode:
        pytest.skip("needs the repository's history")
    with tarfile.open(fileobj=io.BytesIO(git.stdout)) as archive:
        archive.extractall(tmp_path, filter="data")
    old = [sys.executable, "-m", "aisduck", "run", FIVE_SHIPS, "--threads", "1"]
    subprocess.run(old, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}, check=True)
    with Database(tmp_path / "ais.duckdb", read_only=True) as database:
        lost = [each for each in database.check().differences if each.what == "reports"]
    assert [(each.missing, each.unexpected) for each in lost] == [(43, 0)]
