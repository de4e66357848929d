"""`load` takes tables as it takes paths."""

from zoneinfo import ZoneInfo

import duckdb
import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pytest

from aisduck import AisduckError, Database
from tests.support import at, column, northbound, rows, write_csv

PLACES = "select mmsi, ts, lat, lon from positions order by all"


class OwnFrame(pd.DataFrame):
    pass


def frame(**options):
    return pd.DataFrame(northbound(3, **options))


def projected(given):
    points = gpd.points_from_xy(given.pop("lon"), given.pop("lat"), crs=4326)
    return gpd.GeoDataFrame(given, geometry=points).to_crs(32632)


@pytest.fixture
def database():
    with Database(":memory:") as database:
        yield database


@pytest.mark.parametrize(
    "convert",
    [
        pd.DataFrame,
        lambda given: OwnFrame(given.set_index("ts")),
        projected,
        pa.table,
        lambda given: pa.table(given).to_reader(),
        lambda given: duckdb.connect().from_df(given),
    ],
)
def test_any_kind_of_table(database, convert):
    assert [outcome.status for outcome in database.load(convert(frame()))] == ["loaded"]
    expected = [(r["mmsi"], r["ts"], r["lat"], r["lon"]) for r in northbound(3)]
    found = rows(database, PLACES)
    assert [row[:2] for row in found] == [row[:2] for row in expected]
    assert [row[2:] for row in found] == [pytest.approx(row[2:], abs=1e-8) for row in expected]


def test_tables_and_paths_mix_and_a_series_is_of_paths(database, tmp_path):
    paths = [str(write_csv(tmp_path / f"{n}.csv", northbound(3, mmsi=n))) for n in (2, 4)]
    outcomes = database.load([frame(mmsi=1), paths[0]], frame(mmsi=3), pd.Series(paths[1:]))
    assert [outcome.file_id for outcome in outcomes] == [1, 2, 3, 4]
    assert column(database, "select distinct file_id = mmsi from positions") == [True]


def test_a_table_is_known_by_its_content(database):
    [first] = database.load(frame(mmsi=1), timezone=ZoneInfo("Europe/Paris"))
    assert database.load(frame(mmsi=1))[0].status == "unchanged"
    # Another table does not inherit the zone, as a rotated log would.
    assert database.load(frame(mmsi=2))[0].message is None
    firsts = "select min(ts) from positions group by mmsi order by mmsi"
    assert column(database, firsts) == [at(-7200), at(0)]
    assert database.forget(first.path) == [first.path]
    assert column(database, firsts) == [at(0)]


def test_a_table_that_fails_leaves_the_others_loaded(database):
    with pytest.raises(AisduckError, match=r"<table .*`columns=\{'lat'"):
        database.load(frame().drop(columns="lat"), frame())
    assert len(rows(database, PLACES)) == 3
