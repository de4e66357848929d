import re
import shutil
from pathlib import Path

import geopandas as gpd

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_examples_run_on_the_sample(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    (example,) = blocks("python.md", "python")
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
