"""Exports of the timeline and of its points."""

import geopandas
import pytest

from aisduck import Database
from aisduck.errors import UsageError
from tests.support import column, rows, store
from tests.timeline.support import GLOBE, follow, seconds

LIE, OUT = (1800, 0, 0), (1200, 12, 90)


@pytest.fixture(scope="module")
def ship():
    with Database(":memory:") as database:
        store(database, follow(LIE, OUT, (7200, 12, 0, "silent"), OUT, LIE, start_s=10))
        database.build()
        yield database


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "parquet"])
def test_periods_are_lines_and_stops_are_points(ship, tmp_path, suffix):
    path = tmp_path / f"timeline.{suffix}"
    assert ship.export(path, "timeline") == 5
    frame = (geopandas.read_parquet if suffix == "parquet" else geopandas.read_file)(path)
    assert list(frame["state"]) == ["stopped", "under_way", "unheard", "under_way", "stopped"]
    assert list(frame.geom_type) == ["Point", *["LineString"] * 3, "Point"]


@pytest.mark.parametrize("options", [{}, {"simplify": 5}, {"resample": 100}])
def test_a_line_is_as_long_as_its_distance(ship, options):
    frames = [ship.to_geopandas("timeline", **options)]
    frames += [] if "resample" in options else [ship.to_geopandas("voyages", **options)]
    for frame in frames:
        lengths = [GLOBE.geometry_length(line) / 1852 for line in frame.geometry]
        assert lengths == pytest.approx(list(frame["distance_nm"]), rel=1e-3)


def test_points_are_chosen_by_their_own_columns_and_their_periods(ship):
    frame = ship.to_geopandas("timeline_points", where=["state = 'under_way'", "lat > 54.1"])
    query = "select ts from timeline_points where sog > 0 and lat > 54.1 order by ts"
    assert list(frame["ts"]) == column(ship, query)


def test_resampling_covers_stops_and_makes_up_nothing_in_a_silence(ship):
    [(start, end)] = rows(ship, "select start_ts, end_ts from timeline where state = 'unheard'")
    steps = ship.resample(10, what="timeline").to_pylist()
    heard = [s for s in range(10, 13211, 10) if not seconds(start) < s < seconds(end)]
    assert [seconds(step["ts"]) for step in steps] == heard
    assert {step["state"] for step in steps} == {"stopped", "under_way"}
    with pytest.raises(UsageError, match="tracks or timeline"):
        ship.resample(10, what="stops")
