"""JSON, Parquet, workbooks and tables in memory."""

import io
import json
import struct
from datetime import UTC

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from aisduck.errors import UsageError
from aisduck.ingest import limits
from aisduck.ingest.load import load_table
from aisduck.ingest.options import ReadOptions
from tests.ingest.helpers import EPOCH, at, parts, report, voyage

VALUES = "mmsi, ts, lat, lon, sog"
RECORDS = [{"mmsi": n, "time": EPOCH + n, "lat": 54.5, "lon": -10.25, "sog": 12.1} for n in (1, 2)]
ROWS = [(n, at(n), 54.5, -10.25, 12.1) for n in (1, 2)]


def lines(records):
    return [json.dumps(record) for record in records]


def feature(n):
    return {
        "mmsi": n,
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [-10.25, 54.5]},
        "properties": {"sog": 12.1, "timestamp": 33, "timestampExternal": (EPOCH + n) * 1000},
    }


@pytest.mark.parametrize(
    "content",
    [
        lines(RECORDS),
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2).encode("utf-16"),
        "// export\n" + json.dumps(RECORDS),
        "".join(json.dumps(record, indent=1) for record in RECORDS),
        json.dumps({"status": "ok", "data": {"rows": RECORDS}}),
        json.dumps([{"ERROR": False}, RECORDS]),
        lines([feature(1), feature(2)]),
        json.dumps({"type": "FeatureCollection", "features": [feature(1), feature(2)]}),
    ],
)
def test_shapes_of_json(store, content):
    assert store.read(content).positions(VALUES) == ROWS
    assert store.rejects() == []


def test_a_collection_larger_than_the_window(store, small_blocks, monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 5000)
    features = [{**feature(n), "name": "Ö€"} for n in range(400)]
    collection = {"bbox": [0, 0, 1, 1], "crs": {"type": "name"}, "features": features, "n": 400}
    store.read(json.dumps(collection, ensure_ascii=False))
    assert store.positions("mmsi, ts, second") == [(n, at(n), 33) for n in range(400)]
    assert set(store.statics("name")) == {("Ö€",)}
    assert store.rejects() == []


def test_norwegian_record_kinds(store):
    time = {"mmsi": 1, "msgtime": "2021-07-01T00:00:01.6209511+00:00"}
    place = {"latitude": 58.5, "longitude": 2.5}
    static = {"type": "Staticdata", "messageType": 5, "draught": 45, "reportClass": "A"}
    records = [
        {"type": "Position", "messageType": 1, "speedOverGround": 4.8, **place, **time},
        {"type": "Aton", "messageType": 21, "name": "BUOY", **place, **time},
        {**static, "name": "AUK", "dimensionA": 36, "dimensionB": 31, **time},
    ]
    store.read([*lines(records), '{"mmsi": 1, "cut', "", "[1]"])
    assert store.positions(VALUES) == [(1, at(1.620951), 58.5, 2.5, 4.8)]
    assert store.statics("name, length_m, draught_m") == [("AUK", 67, 4.5)]
    assert store.rejects() == [(4, "bad_json"), (6, "bad_json")]


@pytest.mark.parametrize(
    "decoded", [{}, {"mmsi": 1, "lat": 54.5, "lon": 10.25, "speed": 12.3, "course": 1}]
)
def test_ais_catcher(store, decoded):
    records = [
        {"class": "AIS", "rxtime": "20210701000001", "nmea": [report(1)], **decoded},
        {"class": "AIS", "rxtime": "20210701000002", "nmea": parts(voyage(1))},
    ]
    assert store.read(lines(records)).positions(VALUES) == [(1, at(1), 54.5, 10.25, 12.3)]
    assert store.statics("name, ts") == [("ALBATROS", at(2))]


def test_gpsd_scaled_or_not_with_its_gps_as_the_clock(store):
    ais = {"class": "AIS", "type": 1, "scaled": False}
    records = [
        {"class": "VERSION", "release": "3.25"},
        {"class": "TPV", "time": "2021-07-01T00:00:01.000Z", "lat": 1, "lon": 2},
        {**ais, "mmsi": 1, "lat": 32_700_000, "lon": -6_150_000, "speed": 121},
        {**ais, "mmsi": 2, "lat": 54.5, "lon": -10.25, "speed": 12.1, "scaled": True},
        {**ais, "mmsi": 3, "lat": 32_700, "lon": -6150, "speed": 12, "type": 27},
        {**ais, "mmsi": 4, "lat": 32_700, "lon": -6150, "speed": 63, "type": 27},
    ]
    speeds = {1: 12.1, 2: 12.1, 3: 12, 4: None}
    assert store.read(lines(records)).positions(VALUES) == [
        (n, at(1), 54.5, -10.25, sog) for n, sog in speeds.items()
    ]


@pytest.mark.parametrize(
    ("content", "why"),
    [
        ("[" * 5_000_000, "nested"),
        ('{"a":' * 1_000_000, "nested"),
        (json.dumps(RECORDS)[:-20], "cut short"),
        ('[{"a": "' + "x" * 9_000_000, "over 1 MB"),
        (json.dumps([{"mmsi": 1, "time": EPOCH, "north": 1, "lon": 1}]), "columns={'lat':"),
        (
            json.dumps({**feature(1), "geometry": {"type": "LineString", "coordinates": [[1, 2]]}}),
            "points",
        ),
    ],
    ids=lambda value: value[:12],
)
def test_json_that_is_refused(store, content, why):
    assert why in store.refusal(content)


def parquet(table):
    pq.write_table(table, file := io.BytesIO())
    return file.getvalue()


def test_parquet_column_types(store):
    table = pa.table(
        {
            "MMSI": pa.array(["1", "2"]).dictionary_encode(),
            "time": pa.array(
                [at(n).replace(tzinfo=UTC) for n in (1, 2)], pa.timestamp("ns", "Asia/Tokyo")
            ),
            "lat": pa.array(["54.5"] * 2).cast(pa.decimal128(8, 5)),
            "lon": pa.array(["-10.25"] * 2, pa.large_string()),
            "sog": pa.array([12.1] * 2, pa.float32()),
            "name": pa.nulls(2),
            "extra": [[1], [2]],
        }
    )
    assert store.read(parquet(table), timezone="Europe/Paris").positions(VALUES) == ROWS


def geoparquet(points, crs=None):
    column = {
        "encoding": "WKB",
        **({"crs": {"id": {"authority": "EPSG", "code": crs}}} if crs else {}),
    }
    geo = json.dumps({"primary_column": "place", "columns": {"place": column}})
    table = (
        pa.Table.from_pylist(RECORDS).drop_columns(["lat", "lon"]).append_column("place", [points])
    )
    return parquet(table.replace_schema_metadata({"geo": geo}))


WKB = [struct.pack("<BIdd", 1, 1, -10.25, 54.5), struct.pack(">BIddd", 0, 1001, -10.25, 54.5, 0)]


@pytest.mark.parametrize(
    "points", [WKB, [{"x": -10.25, "y": 54.5}] * 2, ["POINT (-10.25 54.5)"] * 2]
)
def test_geoparquet(store, points):
    assert store.read(geoparquet(points)).positions(VALUES) == ROWS


def test_projected_or_damaged_parquet_is_refused(store):
    assert "EPSG:3857" in store.refusal(geoparquet(WKB, 3857))
    assert "cut short" in store.refusal(geoparquet(WKB)[:-30])


def test_workbook(store):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this export"])
    for n in (1, 2):
        sheet = book.create_sheet()
        for row in (
            ["Traffic"],
            [],
            ["MMSI", "Time", "Lat", "Lon", "SOG"],
            [n, at(n), 54.5, -10.25, 12.1],
        ):
            sheet.append(row)
    book.save(file := io.BytesIO())
    assert store.read(file.getvalue()).positions(VALUES) == ROWS
    assert "was not read" in store.notes


def test_tables_in_memory(store):
    def load(table, **options):
        return load_table(store.con, table, "mine", ReadOptions(**options), store.reporter)

    table = pa.Table.from_pylist(RECORDS)
    assert [load(table).status, load(table).status] == ["loaded", "unchanged"]
    assert load(table, timezone="Asia/Tokyo").status == "replaced"
    assert store.positions(VALUES) == ROWS
    assert "columns={'lat':" in load(table.drop_columns("lat")).message
    with pytest.raises(UsageError):
        load("no table")
    store.check_counts()


def test_a_data_frame_with_an_index_and_mixed_cells(store):
    pandas = pytest.importorskip("pandas")
    frame = (
        pandas.DataFrame(RECORDS).assign(time=[at(1), at(2)], sog=[12.1, "12,1"]).set_index("time")
    )
    load_table(store.con, frame, "frame", ReadOptions(), store.reporter)
    assert store.positions(VALUES) == ROWS
