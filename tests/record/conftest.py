import pytest

from aisduck.record import feeds, sockets, stopping
from tests.record.support import Server


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    for module in (feeds, sockets, stopping):
        monkeypatch.setattr(module, "TICK_S", 0.01)


@pytest.fixture
def server():
    with Server() as server:
        server.listen()
        yield server
