import pytest

from aisduck.ingest import content
from tests.ingest.helpers import Store


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


@pytest.fixture
def small_blocks(monkeypatch):
    """Makes a small file span many blocks."""
    monkeypatch.setattr(content, "BLOCK_BYTES", 4099)
