"""Inputs on which DuckDB's unpromised row order lost reports or ended a build."""

import json
from pathlib import Path

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from aisduck import Database
from aisduck.engine.space import Space
from aisduck.settings import METHODS
from tests.pipeline.fleets import fleet
from tests.support import aisduck, column, rows, store, traffic

FIVE_SHIPS = Path(__file__).parents[1] / "cases" / "five_ships.parquet"
PLACE = "select mmsi, ts, lat, lon from"
LOST = f"{PLACE} clean_positions except all ({PLACE} track_points union all {PLACE} outliers)"


@pytest.mark.parametrize("n", [1, 2])
def test_five_ships_lose_no_report(tmp_path, n):
    ships = pq.read_table(FIVE_SHIPS)
    at = [name.lower() for name in ships.column_names].index("mmsi")
    copies = [
        ships.set_column(
            at, ships.column_names[at], pa.array(ships[at].to_numpy() + k * 400_000_000)
        )
        for k in range(n)
    ]
    with Database(tmp_path / "a.duckdb", threads=n) as database:
        database.load_table(pa.concat_tables(copies))
        built = database.build().built
        assert rows(database, LOST) == []
        assert column(database, "select count(*) from clean_positions") == [built.kept]
        assert sum(built.filtered.values()) + built.kept == n * len(ships)


@pytest.mark.slow
def test_thousands_of_short_tracks_on_one_thread(tmp_path):
    positions = fleet(np.random.default_rng(0), 2800 * 55, 2800)
    with Database(tmp_path / "a.duckdb", threads=1) as database:
        store(database, positions)
        assert database.build(method="continuity").built.tracks > 2800
        ends = "st_y(st_startpoint(geom)), st_y(st_endpoint(geom))"
        plain = "arg_min(lat, ts), arg_max(lat, ts) from track_points group by all"
        query = f"""
            select track_id, {ends} from tracks where st_geometrytype(geom) = 'LINESTRING'
            except select track_id, {plain}
        """
        assert rows(database, query) == rows(database, LOST) == []


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("us_day", "--method continuity --threads 1 --max-sog 50 --tracks-only"),
        ("satellite", "--method continuity --threads 2"),
        ("bahamas_binned", "--method alpha --threads 1"),
    ],
)
@pytest.mark.slow
def test_days_of_real_traffic_build_and_pass_the_check(corpus, tmp_path, name, options):
    done = aisduck("run", corpus / "long" / f"{name}.csv.gz", *options.split(), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    checked = aisduck("check", "--sample", 60, cwd=tmp_path)
    assert checked.returncode == 0, checked.stdout


def nodes(tree):
    if isinstance(tree, dict):
        yield tree
    if isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from nodes(branch)


def unpromised(statement):
    """The windows that depend on row order in a way that DuckDB does not promise, or gets wrong."""
    [(text,)] = duckdb.execute("select json_serialize_sql(?)", [statement]).fetchall()
    tree = json.loads(text)
    assert not tree["error"] or tree["error_type"] == "not implemented", tree
    for select in (node for node in nodes(tree) if node.get("type") == "SELECT_NODE"):
        for window in nodes([select["select_list"], select["qualify"]]):
            if window.get("class") != "WINDOW" or window["orders"]:
                continue
            name = window["function_name"]
            is_whole = name in ("min", "max", "sum") and "ROWS" not in window["end"]
            is_streamed = name in ("lag", "row_number") and not window["partitions"]
            is_plain = select["from_table"]["type"] == "BASE_TABLE" and not select["qualify"]
            if not is_whole and not (is_streamed and is_plain):
                yield name


def test_a_build_uses_only_the_order_that_is_promised(make, monkeypatch):
    assert list(unpromised("select lead(a) over (), lag(a) over () from t")) == ["lead"]
    assert list(unpromised("select lag(a) over () from t join u using (b)")) == ["lag"]
    statements, render = {}, Space.sql

    def noting(self, template, *inputs, **values):
        statement = render(self, template, *inputs, **values)
        statements[template, self.settings.method, type(self)] = statement
        return statement

    monkeypatch.setattr(Space, "sql", noting)
    database = make(*traffic(0, n_vessels=3, hours=1))
    database.compare(METHODS)
    assert len({template for template, *_ in statements}) > 30
    assert {
        (key[0], name) for key, text in statements.items() for name in unpromised(text)
    } == set()
