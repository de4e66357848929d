import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpus():
    """The folder of real AIS files, which is not part of the repository."""
    folder = os.environ.get("AISDUCK_CORPUS")
    if not folder:
        pytest.skip("set AISDUCK_CORPUS to run the tests on real files")
    assert Path(folder, "raw").is_dir(), f"AISDUCK_CORPUS={folder} holds no raw/ folder"
    return Path(folder).resolve()
