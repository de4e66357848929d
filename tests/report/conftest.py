import os
import shutil

import pytest

from aisduck.report import page as pages
from tests.report import support

FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="package")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if os.environ.get("AISDUCK_REQUIRE_BROWSER") == "1":
        assert program, "AISDUCK_REQUIRE_BROWSER is set, but no Chromium is on the PATH"
        from playwright import sync_api
    elif program:
        sync_api = pytest.importorskip("playwright.sync_api")
    else:
        pytest.skip("no Chromium on the PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture(scope="package")
def harbour(tmp_path_factory):
    with support.harbour(tmp_path_factory.mktemp("report") / "ais.duckdb") as database:
        yield database


@pytest.fixture(scope="package")
def file(harbour):
    path = harbour.path.with_suffix(".html")
    harbour.report(path, title="Q3 <u>piers</u> 港")
    return path


@pytest.fixture
def page(browser, file):
    with support.opened(browser, file) as page:
        yield page


@pytest.fixture
def no_figures(monkeypatch):
    """They take most of a small report's time."""
    monkeypatch.setattr(pages, "_FIGURES", {})
