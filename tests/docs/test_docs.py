"""The docs against the product."""

import re
import runpy

import pytest

from tests.answers.support import box, write_zones
from tests.answers.test_calls import with_status
from tests.docs.pages import PAGES, ROOT, name, text, tokens
from tests.docs.results import cookbook_queries
from tests.support import rows
from tests.timeline.support import follow


def test_the_cookbook_answers_its_questions_about_ships(make, tmp_path):
    hour, sea = 3600, {"lat": 40, "lon": -40, "step_s": 120}
    orders = (1800, 10, 90), (2 * hour, 0, 90), (2520, 10, 90), (6 * hour, 0, 0), (1800, 10, 270)
    positions = with_status(follow(*orders, mmsi=1, lat=55.4667, lon=8.097, step_s=60), 1, 5)
    positions += follow((hour, 14, 0), (8 * hour, 5, 90, "silent"), (hour, 14, 0), mmsi=2, **sea)
    positions += follow((hour, 9, 0), (5 * hour, 1.5, 90), (2 * hour, 9, 0), mmsi=3, **sea)
    database = make(positions)
    database.add_zones(write_zones(tmp_path / "z.json", slow=box(-41, 40.02, -39, 40.1)))
    waiting, speeding, silences, loitering = (
        rows(database, query) for query in cookbook_queries()[0]
    )
    assert waiting == [("Esbjerg", 1, 1, 2)]
    assert [(row[0], row[1], row[-1]) for row in speeding] == [("slow", 2, 14)]
    assert [(row[0], row[2]) for row in silences] == [(2, 8)]
    assert [(row[0], row[2]) for row in loitering] == [(3, 5)]


def test_every_command_and_column_is_in_the_reference():
    for path, expected in runpy.run_path(str(ROOT / "docs" / "reference.py"))["pages"]().items():
        # Typer wraps and decorates its help a little differently from release to release.
        names = r"^## .*|^\| `.*|(?<= )--[a-z][a-z-]*[a-z](?= )"
        documented = set(re.findall(names, text(path), re.MULTILINE))
        assert documented == set(re.findall(names, expected, re.MULTILINE)), "run docs/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_and_paths_lead_somewhere(page):
    links = [page.parent / to for to in re.findall(r"\]\((?!https?:)([^)#]+)", text(page))]
    named = re.findall(r"`((?:aisduck|sql|benchmarks|docs|tests)/[\w/.]*)`", text(page))
    assert [path for path in links + [ROOT / each for each in named] if not path.exists()] == []


def anchors(page):
    parsed = tokens(text(page))
    titles = [parsed[n + 1].content for n, each in enumerate(parsed) if each.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_name_headings_that_exist(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", text(page))
    lost = [(to, at) for to, at in links if at not in anchors(page.parent / (to or page.name))]
    assert lost == []


def test_cluster_examples_guard_their_start():
    # Workers import the script again, and would each start a cluster of their own.
    examples = re.findall(r"```python\n(.*?)```", text(ROOT / "docs" / "cluster.md"), re.DOTALL)
    assert examples and all('if __name__ == "__main__":' in example for example in examples)


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/(\w+\.md)", text(ROOT / "README.md")))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}
