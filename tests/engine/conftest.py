"""A small database, and a stock DuckDB client in another process."""

import subprocess
import sys

import duckdb
import pytest

from aisduck import Database

_CLIENT = """
import sys, duckdb
for line in sys.stdin:
    try:
        answer = eval(line)
    except duckdb.Error as error:
        answer = str(error)
    print(ascii(answer), flush=True)
"""


class Client:
    def __init__(self, process):
        self._process, self.pid = process, process.pid

    def _ask(self, expression):
        print(expression, file=self._process.stdin, flush=True)
        return eval(self._process.stdout.readline())

    def open(self, path, read_only=True, name="con"):
        """None, or DuckDB's refusal."""
        return self._ask(f"globals().update({name}=duckdb.connect({str(path)!r}, {read_only}))")

    def close(self):
        self._ask("[globals().pop(n).close() for n in ('con', 'second') if n in globals()]")

    def column(self, query, name="con"):
        return self._ask(f"[row[0] for row in {name}.execute({query!r}).fetchall()]")

    def mine(self, name="con"):
        return self.column("from mine order by all", name)


@pytest.fixture(scope="module")
def client_process():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", _CLIENT], **pipes) as process:
        yield Client(process)
        process.kill()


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
