import csv
import gzip
import itertools
import json
import os

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Proj

from aisduck import Database, UsageError
from aisduck.analysis.interpolate import slices
from tests.support import aisduck, at, built, column, northbound, report, rows, traffic

FORMATS = pytest.mark.parametrize("suffix", ["parquet", "gpkg", "geojson", "csv"])
NAME = "=CMD(\"Æ\", 'x')"
# From the west of 180° to the east of it, then back.
CROSSING = [(10, 179.0), (12, -179.0), (14, -179.0), (18, 179.0)]


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    """A straight ship, one that crosses 180°, and one with a rejected track."""
    reports = northbound(5, mmsi=1) + northbound(2, mmsi=3)
    reports += [report(60 * i, lat, lon, mmsi=2) for i, (lat, lon) in enumerate(CROSSING)]
    statics = [{"mmsi": 1, "name": NAME, "ship_type": 70, "length_m": 90}]
    path = tmp_path_factory.mktemp("fleet") / "ais.duckdb"
    built(path, reports, statics, method="none", min_points=3).close()
    with Database(path, read_only=True) as database:
        yield database


def read(path):
    if path.suffix == ".parquet":
        return gpd.read_parquet(path)
    if path.suffix != ".csv":
        return gpd.read_file(path)
    table = pd.read_csv(path)
    shapes = (
        shapely.from_wkt(table.geom)
        if "geom" in table
        else gpd.points_from_xy(table.lon, table.lat)
    )
    return gpd.GeoDataFrame(table, geometry=shapes, crs=4326)


def exported(database, path, *what, **options):
    n_rows = database.export(path, *what, **options)
    frame = read(path)
    assert len(frame) == n_rows
    return frame


def parts(geometry):
    return [list(part.coords) for part in shapely.get_parts(geometry)]


@FORMATS
def test_geopandas_reads_the_accepted_tracks(fleet, tmp_path, suffix):
    frame = exported(fleet, tmp_path / f"it's [a] file.{suffix}")
    assert frame.crs.equals("EPSG:4326", ignore_axis_order=True)
    assert frame.track_id.tolist() == [1000001, 2000001]
    assert frame.name[0] == ("'" + NAME if suffix == "csv" else NAME)
    assert (frame.ship_category[0], frame.length_m[0], frame.n_points[0]) == ("CARGO", 90, 5)
    assert pd.to_datetime(frame.end_ts, utc=True)[0] == pd.Timestamp(at(240), tz="UTC")
    assert parts(frame.geometry[0]) == [[(8, row["lat"]) for row in northbound(5)]]


@pytest.mark.parametrize("options", [{}, {"simplify": 1}, {"resample": 60}])
@FORMATS
def test_lines_are_split_at_180(fleet, tmp_path, suffix, options):
    frame = exported(fleet, tmp_path / f"out.{suffix}", where="mmsi = 2", **options)
    assert parts(frame.geometry[0]) == [
        [(179, 10), (180, 11)],
        [(-180, 11), (-179, 12), (-179, 14), (-180, 16)],
        [(180, 16), (179, 18)],
    ]


@pytest.mark.filterwarnings("ignore:Missing optional", "ignore:Time zone information")
@FORMATS
def test_movingpandas_reads_the_points(fleet, tmp_path, suffix):
    import movingpandas as mpd

    frame = exported(fleet, tmp_path / f"out.{suffix}", "points", include_rejected=True)
    collection = mpd.TrajectoryCollection(frame, "track_id", t="ts")
    assert [track.size() for track in collection] == [5, 4, 2]
    track = collection.get_trajectory(1000001)
    assert (track.get_start_time(), track.get_end_time()) == (at(0), at(240))
    assert track.get_length() == pytest.approx(4 / 6 * 1852, rel=0.005)


@FORMATS
def test_an_empty_export_is_a_sound_file(fleet, tmp_path, suffix):
    assert exported(fleet, tmp_path / f"out.{suffix}", where="false", simplify=5).empty


@pytest.mark.parametrize("name", ["out.geojson", "out.csv", "out.csv.gz"])
def test_text_is_the_same_in_any_batches(fleet, tmp_path, monkeypatch, name):
    texts = []
    for max_rows in (1000, 1):
        monkeypatch.setattr(slices, "_MAX_ROWS", max_rows)
        assert fleet.export(tmp_path / name, include_rejected=True) == 3
        data = (tmp_path / name).read_bytes()
        texts.append(gzip.decompress(data) if name.endswith("gz") else data)
    assert texts[0] == texts[1]


def test_conditions_reach_the_point_its_track_and_its_vessel(fleet, tmp_path, caplog):
    def chosen(*where, **options):
        frame = exported(fleet, tmp_path / "out.parquet", "points", where=where, **options)
        return list(zip(frame.mmsi, frame.ts, strict=True))

    assert chosen("length_m > 50 -- long", "ts >= '2021-07-01 00:04'") == [(1, at(240))]
    assert chosen("st_x(geom) < 0 and n_points = 4") == [(2, at(60)), (2, at(120))]
    assert chosen("mmsi = 3 or mmsi = 4") == []
    assert "Rejected tracks left out: 1" in caplog.text
    assert chosen("not is_accepted", include_rejected=True) == [(3, at(0)), (3, at(60))]


def test_a_resampled_line_keeps_its_ends(make, tmp_path):
    database = make([report(50, 54, 8), report(150, 55, 8), report(250, 55, 9)], method="none")
    frame = exported(database, tmp_path / "out.parquet", resample=100)
    assert parts(frame.geometry[0]) == [[(8, 54), (8, 54.5), (8.5, 55), (9, 55)]]


@pytest.mark.tracks_only
def test_the_tolerance_is_metres_at_any_latitude_and_heading(make, tmp_path):
    along, across = [-1000, 0, 1000], [0, 100, 0]
    places, headings = [(0, 8), (75, 8), (-60, 179.9999)], [(along, across), (across, along)]
    given = []
    for mmsi, ((lat, lon), way) in enumerate(itertools.product(places, headings)):
        lons, lats = Proj(proj="aeqd", lat_0=lat, lon_0=lon)(*way, inverse=True)
        given += [report(60 * i, lats[i], lons[i], mmsi=mmsi) for i in range(3)]
    database = make(given, method="none")
    for metres, seconds in [(98, [0, 60, 120]), (102, [0, 120])]:
        frame = exported(database, tmp_path / "out.parquet", "points", simplify=metres)
        assert frame.ts.tolist() == [at(t) for t in seconds] * 6


def test_simplifying_keeps_every_report_near_the_line_in_any_slicing(make, tmp_path, monkeypatch):
    monkeypatch.setattr(slices, "_MAX_ROWS", 1000)
    positions, _ = traffic(7, n_vessels=6, hours=3)
    loop = [
        report(0, mmsi=1),
        report(9, 54.1, mmsi=1),
        report(19, 54, 8.1, mmsi=1),
        report(29, mmsi=1),
    ]
    database = make([*positions, *loop, report(0, mmsi=2)], method="none")
    lines = exported(database, tmp_path / "out.parquet", simplify=50)
    assert lines.track_id.tolist() == column(database, "select track_id from tracks order by all")
    for track_id, line in zip(lines.track_id, lines.geometry, strict=True):
        points = np.array(
            rows(database, "select lon, lat from track_points where track_id = ?", track_id)
        )
        plane = Proj(proj="aeqd", lon_0=points[0, 0], lat_0=points[0, 1])
        flat = shapely.transform(
            line.segmentize(0.01) if line.length else line, plane, interleaved=False
        )
        assert shapely.distance(shapely.points(*plane(*points.T)), flat).max() <= 50
    assert lines.count_coordinates().sum() < lines.n_points.sum() / 3


@pytest.mark.parametrize("suffix", ["gpkg", "csv"])
def test_stops_and_the_voyage_between_them(make, tmp_path, suffix):
    passage = northbound(10, start_s=1260, lat=54.01)
    stays = [report(t, 54.0, sog=0) for t in range(0, 1201, 60)]
    stays += [report(t, 54.05, sog=0) for t in range(1900, 3101, 60)]
    database = make(stays + passage, method="none")
    stops = exported(database, tmp_path / f"stops.{suffix}", "stops")
    assert stops.geometry.y.tolist() == pytest.approx([54, 54.05])
    (line,) = exported(database, tmp_path / f"voyages.{suffix}", "voyages").geometry
    assert line.xy[1].tolist() == pytest.approx([54, *(row["lat"] for row in passage), 54.05])
    (line,) = exported(database, tmp_path / f"voyages.{suffix}", "voyages", simplify=1).geometry
    assert line.xy[1].tolist() == pytest.approx([54, 54.05])


def test_a_negative_number_stays_a_number_in_csv(fleet, tmp_path):
    fleet.export(tmp_path / "out.csv", "points", where="lon < 0")
    with (tmp_path / "out.csv").open() as file:
        assert [row["lon"] for row in csv.DictReader(file)] == ["-179.0", "-179.0"]


@pytest.mark.parametrize("suffix", ["csv.gz", "parquet"])
def test_exported_points_load_again(fleet, tmp_path, suffix):
    fleet.export(tmp_path / f"out.{suffix}", "points", include_rejected=True)
    query = "select mmsi, ts, lat, lon, sog, cog from positions order by all"
    with Database(tmp_path / "again.duckdb") as again:
        again.load(tmp_path / f"out.{suffix}")
        assert rows(again, query) == rows(fleet, query)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("out.shp", {}, r"\.gpkg"),
        ("out.csv", {"what": "ships"}, "Choose tracks"),
        ("out.csv", {"where": "speed > 3"}, "columns are track_id"),
        ("out.csv", {"where": "n_points"}, "not true or false"),
        ("out.csv", {"where": "true) or (true"}, "`where`"),
        ("out.csv", {"where": "count(*) > 1"}, "`where`"),
        ("out.csv", {"simplify": -1}, "`simplify`"),
        ("out.csv", {"interpolation": "spline"}, "only with `resample`"),
        ("out.csv", {"what": "voyages", "resample": 60}, "their points"),
    ],
)
def test_mistakes_are_named_and_write_nothing(fleet, tmp_path, name, options, message):
    with pytest.raises(UsageError, match=message):
        fleet.export(tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(os.name == "nt", reason="limits the file size as POSIX does")
@FORMATS
def test_a_full_disk_leaves_the_earlier_file(fleet, tmp_path, suffix):
    import resource

    def shrink_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    path = tmp_path / f"out.{suffix}"
    path.write_text("earlier")
    options = ["--what", "points", "--resample", "0.005", "--db", fleet.path]
    done = aisduck("export", path, *options, preexec_fn=shrink_disk)
    assert (done.returncode, done.stdout) == (1, "")
    assert "Error: " in done.stderr and "Traceback" not in done.stderr
    assert (path.read_text(), list(tmp_path.iterdir())) == ("earlier", [path])


def test_the_command_replaces_a_file_and_marks_times_as_utc(fleet, tmp_path):
    path = tmp_path / "out.geojson"
    path.write_text("earlier")
    done = aisduck("export", path, "--all", "--json", "--db", fleet.path)
    assert json.loads(done.stdout) == {"path": str(path), "what": "tracks", "rows": 3}
    first = json.loads(path.read_bytes())["features"][0]
    assert first["properties"]["start_ts"] == "2021-07-01T00:00:00Z"


def test_geojson_has_no_number_that_javascript_would_round(make, tmp_path):
    # A vessel with a text id has a negative mmsi, and its tracks have ids of 63 bits.
    database = make(northbound(5, mmsi=-7) + northbound(5))
    database.export(tmp_path / "out.geojson")
    features = json.loads((tmp_path / "out.geojson").read_bytes(), parse_int=float)["features"]
    found = [(int(f["properties"]["track_id"]), f["properties"]["mmsi"]) for f in features]
    assert found == rows(database, "select track_id, mmsi from tracks order by all")
    assert found[0][0] < -(2**53)
    database.export(tmp_path / "out.geojson", where="mmsi > 0")
    [feature] = json.loads((tmp_path / "out.geojson").read_bytes())["features"]
    assert feature["properties"]["track_id"] == 211000001000001
