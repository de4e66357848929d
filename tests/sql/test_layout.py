"""sql/ can be read as its README says."""

import re
from pathlib import Path

from aisduck.engine.templates import SQL_DIR

METHOD = sorted((SQL_DIR / "method").rglob("*.*"))
ROOT = Path(__file__).parents[2]


def text(path):
    return path.read_text(encoding="utf-8")


def test_the_readme_places_every_file_of_the_method_and_every_equation():
    readme = text(SQL_DIR / "README.md")
    linked = {SQL_DIR / to for to in re.findall(r"\]\((method/[^)]+)\)", readme)}
    assert linked == set(METHOD)
    assert set(re.findall(r"eq\. (\d)", readme)) == set("1234567")


def test_the_method_knows_nothing_of_the_plumbing():
    words = re.compile(r"bucket|cluster|presorted|slice|incremental|rowid|over \(\)|plumbing")
    assert {path.name: found for path in METHOD if (found := words.findall(text(path)))} == {}


def test_every_statement_is_named_by_the_code():
    code = "".join(map(text, (ROOT / "aisduck").rglob("*.py")))
    named = set(re.findall(r"[\"'/](\w+)[\"']", code))
    assert [path for path in SQL_DIR.rglob("*.sql") if path.stem not in named] == []
