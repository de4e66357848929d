"""What a page promises beyond its printed output. Each check runs in the folder that it left."""

import geopandas as gpd

from aisduck import Database
from tests.docs.pages import examples, text


def cookbook_queries():
    """Its questions about ships, which need more than the sample's hour, and its other queries."""
    page = text("docs/cookbook.md")
    section = page.partition("## Questions about ships")[2].partition("\n## ")[0]
    parts = section, page.replace(section, "")
    return [[each.code for each in examples(part) if each.language == "sql"] for part in parts]


def _find_something(queries):
    with Database("ais.duckdb", read_only=True) as database:
        assert [query for query in queries if not len(database.query(query))] == []


def _cookbook(_):
    queries = cookbook_queries()[1]
    assert len(queries) >= 10
    _find_something(queries)


def _tutorial(_):
    tiles = [each.code for each in examples(text("docs/tutorial.md")) if each.language == "sql"]
    assert tiles
    _find_something(tiles)


def _python(names):
    assert 0 < max(names["around"]["range_nm"].to_pylist()) <= 5
    assert set(names["minutes"]["ship_category"].to_pylist()) == {"PASSENGER"}
    assert gpd.read_file("tracks.gpkg").n_points.min() >= 5
    assert len(names["tracks"]) == names["db"].summary().built.tracks > 0
    assert {ferry.df.ship_category.iloc[0] for ferry in names["ferries"]} == {"PASSENGER"}
    assert names["figure"].axes

    with Database("harbor.duckdb", read_only=True) as database:
        near = database.query("select name from near('2020-06-30 00:30:00', 40.68, -74.03, 5)")
        assert near["name"] == names["around"]["name"]
        times = database.query("select ts from resampled(600)")["ts"].to_pylist()
        assert {ts.minute % 10 for ts in times} == {0}


RESULTS = {"docs/cookbook.md": _cookbook, "docs/python.md": _python, "docs/tutorial.md": _tutorial}
