import pytest

from tests.docs.reader import Reader


@pytest.fixture(scope="session")
def reader(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("docs"))
