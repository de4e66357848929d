"""The docs against the product."""

import re
import runpy
from pathlib import Path

import pytest

from aisduck import Database
from aisduck.engine.connection import load_spatial
from tests.test_known_answers import SAMPLE

ROOT = Path(__file__).parents[1]
READMES = [ROOT / folder / "README.md" for folder in ("", "data", "sql")]
PAGES = [*READMES, *sorted((ROOT / "docs").glob("*.md"))]


def text(path):
    return path.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def harbour(tmp_path_factory):
    with Database(tmp_path_factory.mktemp("docs") / "ais.duckdb") as database:
        database.load(SAMPLE)
        database.build()
        load_spatial(database.connection)
        yield database


def test_every_cookbook_query_finds_something(harbour):
    queries = re.findall(r"```sql\n(.*?)```", text(ROOT / "docs" / "cookbook.md"), re.DOTALL)
    assert len(queries) >= 10
    assert [query for query in queries if not harbour.connection.execute(query).fetchall()] == []


def test_every_command_and_column_is_in_the_reference():
    for path, expected in runpy.run_path(str(ROOT / "docs" / "reference.py"))["pages"]().items():
        # Typer wraps and decorates its help a little differently from release to release.
        names = r"^## .*|^\| `.*|(?<= )--[a-z][a-z-]*[a-z](?= )"
        documented = set(re.findall(names, text(path), re.MULTILINE))
        assert documented == set(re.findall(names, expected, re.MULTILINE)), "run docs/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_paths_lead_somewhere(page):
    links = [page.parent / to for to in re.findall(r"\]\((?!https?:)([^)#]+)", text(page))]
    named = re.findall(r"`((?:aisduck|sql|benchmarks|docs|tests)/[\w/.]*)`", text(page))
    assert [path for path in links + [ROOT / name for name in named] if not path.exists()] == []


def test_cluster_examples_guard_their_start():
    # Workers import the script again, and would each start a cluster of their own.
    examples = re.findall(r"```python\n(.*?)```", text(ROOT / "docs" / "cluster.md"), re.DOTALL)
    assert examples and all('if __name__ == "__main__":' in example for example in examples)


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\]\(docs/(\w+\.md)", text(ROOT / "README.md")))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}
