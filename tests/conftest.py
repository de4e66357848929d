import os
from contextlib import ExitStack
from functools import partial
from itertools import count
from pathlib import Path

import duckdb
import pytest

from tests.support import built, empty_file

_IS_THOROUGH = os.environ.get("AISDUCK_SLOW") == "1"
# Folders whose tests are about rows, and not about the file that holds them.
_ABOUT_ROWS = "analysis answers ingest methods pipeline sql thresholds timeline wording"


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not _IS_THOROUGH:
        pytest.skip("set AISDUCK_SLOW=1 to run the slow tests")


@pytest.fixture(scope="session", autouse=True)
def quick_connections():
    """Spares work that commands in a process of their own still do.

    Checking the extension's signature is a third of a small build, and threads with nothing to
    share are a seventh. A test that needs several threads must ask for them.
    """
    connect = duckdb.connect
    quick = {"allow_unsigned_extensions": True} | ({} if _IS_THOROUGH else {"threads": 1})

    def quickly(*arguments, config=None, **options):
        return connect(*arguments, config=quick | (config or {}), **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(duckdb, "connect", quickly)
        yield


@pytest.fixture(scope="module", autouse=True)
def quick_files(request):
    """In tests about rows, a new file is a copy, and tables and views get no new comments."""
    folder = request.path.relative_to(Path(__file__).parent).parts[0]
    with pytest.MonkeyPatch.context() as patch:
        if folder in _ABOUT_ROWS.split() and not _IS_THOROUGH:
            # Made before the patches, since other folders use it too.
            empty = empty_file()

            def create(path):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(empty)

            patch.setattr("aisduck.engine.store.file._create", create)
            patch.setattr("aisduck.engine.store.schema.describe", lambda *_: None)
            patch.setattr("aisduck.pipeline.views.describe", lambda *_: None)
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
