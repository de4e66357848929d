"""A reader of a file that has been replaced."""

import sys

import pytest

from aisduck import Database
from aisduck.engine.store.snapshots import Snapshots


@pytest.mark.skipif(sys.platform != "linux", reason="needs open file description locks")
def test_it_can_reconnect_during_a_later_write_and_once_it_has_gone_nothing_is_copied(path, client):
    snapshots = Snapshots(path)
    assert client.open(path) is None
    for n in (2, 3, 4):
        with snapshots.spared(), Database(path) as database:
            database.query(f"insert into mine values ({n})")
            if n == 4:
                client.close()
                assert client.open(path) is None and client.mine() == [1, 2, 3]
    client.close()
    inode = path.stat().st_ino
    with snapshots.spared(), Database(path) as database:
        database.query("insert into mine values (5)")
    assert path.stat().st_ino == inode
    assert client.open(path) is None and client.mine() == [1, 2, 3, 4, 5]
