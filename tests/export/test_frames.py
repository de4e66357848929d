"""GeoDataFrames and trajectories, against the rows that they were made from."""

import sys

import geopandas as gpd
import pytest

from aisduck import AisduckError
from tests.support import built, column, northbound, report, rows, traffic

pytestmark = pytest.mark.filterwarnings("ignore:Missing optional dependencies")


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    path = tmp_path_factory.mktemp("frames") / "a.duckdb"
    with built(path, *traffic(3, 6, 6), method="continuity", min_points=100) as database:
        yield database


@pytest.mark.parametrize(
    "what", ["tracks", "points", "timeline", "timeline_points", "stops", "voyages"]
)
def test_a_frame_holds_what_the_exported_file_does(database, tmp_path, what):
    frame = database.to_geopandas(what)
    assert len(frame) == database.export(tmp_path / "a.parquet", what) > 0
    saved = gpd.read_parquet(tmp_path / "a.parquet")
    assert frame.crs == "EPSG:4326"
    assert frame.geometry.to_wkb().tolist() == saved.geometry.to_wkb().tolist()
    assert [*frame.columns] == [*saved.columns[:-1], "geometry"]
    assert frame.iloc[:, 0].tolist() == saved.iloc[:, 0].tolist()


def test_longitude_is_x(make):
    frame = make(northbound(3), method="none").to_geopandas()
    assert frame.geometry[0].coords[0] == (8.0, 54.0)
    assert frame.to_crs(32632).length[0] == pytest.approx(1852 / 3, rel=0.01)


def test_filters_apply_and_an_empty_frame_keeps_its_crs(database):
    [(n_all, n_accepted)] = rows(database, "select count(*), count_if(is_accepted) from tracks")
    assert len(database.to_geopandas()) == n_accepted < n_all
    assert len(database.to_geopandas(include_rejected=True)) == n_all
    empty = database.to_geopandas("voyages", where="false")
    assert empty.empty and empty.crs == "EPSG:4326" and "voyage_id" in empty


def test_whole_numbers_with_gaps_stay_whole(make):
    given = northbound(3, mmsi=1) + northbound(3, mmsi=2)
    frame = make(given, [{"mmsi": 1, "imo": 9074729}], method="none").to_geopandas()
    assert (str(frame.imo.dtype), frame.imo[0], frame.imo.isna()[1]) == ("Int64", 9074729, True)


def test_each_track_is_one_trajectory(database):
    query = "select track_id, mmsi, n_points, start_ts, end_ts from tracks where is_accepted"
    found = [
        (each.id, each.obj_id, len(each.df), each.get_start_time(), each.get_end_time())
        for each in database.to_movingpandas()
    ]
    assert sorted(found) == sorted(rows(database, query))
    assert len(database.to_movingpandas(where="false")) == 0


def test_a_track_of_one_point_is_counted_as_left_out(make, caplog):
    database = make([*northbound(3), report(0, mmsi=5)], method="none")
    assert column(database, "select count(*) from tracks") == [2]
    assert len(database.to_movingpandas()) == 1
    assert "needs two points: 1." in caplog.text


@pytest.mark.parametrize("library", ["geopandas", "movingpandas"])
def test_a_missing_library_is_named(database, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(AisduckError, match=f"pip install {library}"):
        getattr(database, f"to_{library}")()
