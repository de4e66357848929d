"""Opening a file: ours, a stranger's, a newer one, a locked one; and ours in a stock client."""

import os
import sqlite3
import subprocess
import sys

import duckdb
import pytest

from aisduck import AisduckError, Database
from aisduck.engine.store.schema import PUBLIC
from aisduck.engine.templates import literal
from tests.answers.support import write_zones
from tests.answers.test_current import SHAPES, day
from tests.support import aisduck, built, rows, traffic


def write_duckdb(path):
    with duckdb.connect(path) as con:
        con.execute("create table positions as select 1 as mine")


def write_sqlite(path):
    con = sqlite3.connect(path)
    con.execute("create table t (a)")
    con.close()


@pytest.mark.parametrize(
    "write", [write_duckdb, write_sqlite, lambda p: p.write_text("a,b\n1,2\n")]
)
def test_a_file_that_is_not_ours_is_left_alone(tmp_path, write):
    path = tmp_path / "theirs.db"
    write(path)
    before = path.read_bytes()
    with pytest.raises(AisduckError, match="not an aisduck database"):
        Database(path)
    assert path.read_bytes() == before


def test_a_newer_format_is_refused(tmp_path):
    with Database(tmp_path / "a.duckdb") as database:
        database.connection.execute("update aisduck_work.format set format_version = 999")
    with pytest.raises(AisduckError, match=r"newer aisduck \(format version 999"):
        Database(tmp_path / "a.duckdb")


def test_a_locked_file_says_what_to_do(tmp_path):
    path = tmp_path / "a.duckdb"
    Database(path).close()
    with duckdb.connect(path):
        refused = aisduck("run", "--db", path)
    assert refused.returncode == 1
    assert "is locked by" in refused.stderr and "Traceback" not in refused.stderr
    assert f"(PID {os.getpid()})" in refused.stderr and "read_only=True" in refused.stderr


def test_a_new_file_compresses_long_lines(tmp_path):
    line = f"linestring({', '.join(f'8 {n / 100}' for n in range(400))})"
    with Database(tmp_path / "a.duckdb") as database:
        con = database.connection
        con.execute(f"create table lines as select '{line}'::geometry from range(9); checkpoint")
        found = con.execute("select compression from pragma_storage_info('lines')").fetchall()
        assert ("ZSTD",) in found


STOCK_CLIENT = """
import sys, duckdb
con = duckdb.connect(config={"autoload_known_extensions": False})
con.execute(f"attach '{sys.argv[1]}' as other_name (read_only)")
for name in sys.argv[2:]:
    assert con.execute(f"from other_name.{name}").fetchall() or name == "rejects", name
assert con.execute("select geom::varchar from other_name.tracks").fetchall()[0][0].endswith(")")
loaded = con.execute("select extension_name from duckdb_extensions() where loaded").fetchall()
assert ("spatial",) not in loaded
"""


def test_a_stock_client_reads_everything(tmp_path):
    positions, statics = traffic(0)
    with built(tmp_path / "a.duckdb", positions + day(0), statics) as database:
        database.add_zones(write_zones(tmp_path / "z.geojson", **SHAPES))
        database.find_encounters()
    subprocess.run([sys.executable, "-c", STOCK_CLIENT, tmp_path / "a.duckdb", *PUBLIC], check=True)


def test_everything_public_has_a_comment(make):
    database = make(*traffic(0, n_vessels=1))
    ours = "where schema_name = 'main' and database_name = current_database() and not internal"
    relations = dict(
        rows(
            database,
            f"select table_name, comment from duckdb_tables() {ours} "
            f"union all select view_name, comment from duckdb_views() {ours}",
        )
    )
    assert set(relations) == PUBLIC
    assert all(comment.startswith("One row per") for comment in relations.values())
    query = f"select table_name, column_name from duckdb_columns() {ours} and comment is null"
    assert rows(database, query) == []


@pytest.mark.parametrize(
    "value",
    ["it's", "{{ x }}", "a\\'; drop table t; --", "nul\0", -5, 0.1, 1e-300, None, ["'", "é"]],
)
def test_a_literal_reads_back_as_its_value(value):
    assert duckdb.connect().execute(f"select {literal(value)}").fetchall()[0] == (value,)
