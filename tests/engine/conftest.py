"""A small database, and a stock DuckDB client in another process."""

import duckdb
import pytest

from aisduck import Database
from tests.client import stock_client


@pytest.fixture(scope="module")
def client_process():
    with stock_client() as client:
        yield client


@pytest.fixture
def client(client_process):
    yield client_process
    client_process.close()


@pytest.fixture(scope="session")
def small_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("small") / "ais.duckdb"
    Database(path).close()
    with duckdb.connect(path) as con:
        con.execute("create table mine as select 1 as n; create view ours as from ais.main.mine")
    return path.read_bytes()


@pytest.fixture
def path(tmp_path, small_file):
    """A database, alone in its folder, with the user's own table `mine` of one row: 1."""
    (tmp_path / "db").mkdir()
    (tmp_path / "db" / "ais.duckdb").write_bytes(small_file)
    return tmp_path / "db" / "ais.duckdb"
