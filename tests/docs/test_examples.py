"""Every example in the docs runs, and prints what its page shows.

To paste the present output into a page:

    AISDUCK_REFRESH=1 python -m pytest tests/docs/test_examples.py -k tutorial

Under a new command, leave the output empty to get all of it. Lines `...` are kept.
"""

import os

import pytest

from tests.docs import checks, output
from tests.docs.pages import PAGES, name, text
from tests.docs.results import RESULTS

# Each of its examples starts Dask. tests/cluster runs the same calls in every run.
SLOW = {"docs/cluster.md"}
MARKED = [pytest.param(page, marks=[pytest.mark.slow] * (name(page) in SLOW)) for page in PAGES]


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_all_examples_can_be_run_and_name_real_options(page):
    faults = checks.unrunnable(text(page))
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("page", MARKED, ids=name)
def test_examples_print_what_the_page_shows(page, reader):
    markdown = text(page)
    with reader.new_page() as names:
        failed, stale = checks.follow(reader, markdown)
        if name(page) in RESULTS and not failed:
            RESULTS[name(page)](names)
    if stale and os.environ.get("AISDUCK_REFRESH") == "1":
        page.write_text(output.rewritten(markdown, stale), encoding="utf-8")
        stale = []
    if failed or stale:
        hint = "\n\nIf that output is right, AISDUCK_REFRESH=1 pastes it in." if stale else ""
        pytest.fail(f"{name(page)}\n{checks.describe(failed + stale)}{hint}", pytrace=False)
