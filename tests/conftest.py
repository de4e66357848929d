import os
from contextlib import ExitStack
from functools import partial
from itertools import count
from pathlib import Path

import duckdb
import pytest

from tests.support import built


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and os.environ.get("AISDUCK_SLOW") != "1":
        pytest.skip("set AISDUCK_SLOW=1 to run the slow tests")


@pytest.fixture(scope="session", autouse=True)
def quick_spatial():
    """Checking the extension's signature is a third of a small build. Commands still check it."""
    connect = duckdb.connect

    def trusting(*arguments, config=None, **options):
        config = {"allow_unsigned_extensions": True} | (config or {})
        return connect(*arguments, config=config, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(duckdb, "connect", trusting)
        yield


@pytest.fixture(scope="session")
def corpus():
    """The folder of real AIS files, which is not part of the repository."""
    folder = os.environ.get("AISDUCK_CORPUS")
    if not folder:
        pytest.skip("set AISDUCK_CORPUS to run the tests on real files")
    assert Path(folder, "raw").is_dir(), f"AISDUCK_CORPUS={folder} holds no raw/ folder"
    return Path(folder).resolve()


@pytest.fixture
def make(tmp_path, request):
    """Builds a database from given rows; see `support.built`."""
    build = partial(built, tracks_only=bool(request.node.get_closest_marker("tracks_only")))
    with ExitStack() as stack:
        paths = (tmp_path / f"made{n}.duckdb" for n in count())
        yield lambda *rows, **settings: stack.enter_context(build(next(paths), *rows, **settings))
