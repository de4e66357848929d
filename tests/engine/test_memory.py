"""A database that is no file."""

import tempfile
from pathlib import Path

import pytest

from aisduck import Database, UsageError
from tests.support import built, column, results, store, traffic


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty folder that is both the working and the temporary one."""
    (folder := tmp_path / "empty").mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.mark.slow
def test_it_builds_what_a_file_does_and_leaves_nothing(tmp_path, folder):
    given = traffic(5, 4, 2)
    with built(tmp_path / "a.duckdb", *given) as on_disk, Database(":memory:") as database:
        store(database, *given)
        database.build(method="guo")
        database.build()
        assert results(database) == results(on_disk)
        assert database.check()
        assert database.export(tmp_path / "a.csv") == database.summary().built.tracks
    assert [*folder.iterdir()] == []


def test_two_share_neither_rows_nor_their_spill_folder(folder):
    with Database(":memory:", memory_limit="60MB", threads=1) as one, Database(":memory:") as other:
        one.connection.execute("create table big as select hash(range) as n from range(12000000)")
        assert [*folder.glob("*.tmp/*")]
        assert column(other, "select count(*) from duckdb_tables() where table_name = 'big'") == [0]
        other.close()
        assert column(one, "select count(n % 2) from big") == [12_000_000]
    assert [*folder.iterdir()] == []


def test_only_that_very_text_means_memory(folder):
    with pytest.raises(UsageError, match="read_only"):
        Database(":memory:", read_only=True)
    Database(Path(":memory:")).close()
    assert [path.name for path in folder.iterdir()] == [":memory:"]
