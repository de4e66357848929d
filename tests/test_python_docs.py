import re
import shutil
from pathlib import Path

import geopandas as gpd

import aisduck

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_examples_run_on_the_sample(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    example, _ = blocks("python.md", "python")
    assert len(example.splitlines()) <= 10
    names = {}
    exec(example, names)
    assert len(names["longest"]) == 3
    assert 0 < max(names["around"]["range_nm"].to_pylist()) <= 5
    assert set(names["minutes"]["ship_category"].to_pylist()) == {"PASSENGER"}
    assert gpd.read_file("tracks.gpkg").n_points.min() >= 5

    with names["Database"]("harbor.duckdb", read_only=True) as database:
        near, counts = blocks("interpolation.md", "sql")[0].splitlines()
        assert database.query(near)["name"] == names["around"]["name"]
        assert {ts.minute % 10 for ts in database.query(counts)["ts"].to_pylist()} == {0}


def test_the_notebook_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(blocks("python.md", "python")[1], names)
    with names["db"] as database:
        assert len(names["tracks"]) == database.summary().built.tracks > 0
    assert {ferry.df.ship_category.iloc[0] for ferry in names["ferries"]} == {"PASSENGER"}
    assert names["figure"].axes


def test_the_page_lists_what_is_public():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    section = page.partition("## What is public")[2].partition("\n## ")[0]
    listed = set(re.findall(r"`(\w+)`", section)) - {"aisduck", "list"}
    assert listed == {*aisduck.__all__, *aisduck.simulate.__all__, *aisduck.record.__all__}
