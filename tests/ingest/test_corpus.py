"""Real files. The counts were made with pyais or plain SQL; the times are read off the files."""

import json

import pytest

from tests.ingest.helpers import EPOCH, Store

# File: positions, vessels, and how the first and the last time begin.
KNOWN = {
    "raw/guadeloupe.log": (9662, 37, "2017-03-21 05:51:46", "2017-03-21 21:15"),
    "raw/vernon_20160331.log": (39855, 37, "2016-03-31 00:00:01", "2016-03-31 23"),
    "raw/vernon_20160401.log": (34611, 37, "2016-04-01 00:0", "2016-04-01 23:59"),
    "raw/norway_tagblock.nmea": (146, 146, "2026-08-20 14:09:40", "2026-08-20 14:09"),
    "raw/australia_tagblock.txt": (100, 85, "2014-12-31 12:59:57", "2014-12-31 13:00"),
    "raw/denmark_gatehouse.txt": (2965, 1390, "2010-06-11 11:46", "2010-06-11 11:46"),
    "raw/denmark_multistation.ais": (5029, 1, "2014-09-28 16:00:04.684", "2014-09-28 18"),
    "raw/uscg_trailer.ais": (662, 640, "2006-07-15 00:01:33", "2006-07-15 00:02"),
    "raw/boat_with_gps.nmea": (2963, 102, "2016-08-15 11:49", "2016-08-15 12:23"),
    "raw/us_untimed.log": (9342, 142, "2007-04-25 18:00:11", "2007-04-25 18:3"),
    "decoded/guadeloupe_positions.csv": (9069, 19, "2017-03-21 05:51:46", "2017-03-21 21:15"),
    "decoded/noaa_ny_harbor.csv": (8689, 295, "2020-06-30 00:00:00", "2020-06-30 00:59"),
    "decoded/denmark_aisdk.csv": (17812, 1667, "2026-04-26 00:00:00", "2026-04-26 00:01"),
    "decoded/pytsa_dynamic.csv": (999, 913, "2021-07-01 00:00:00", "2021-07-01 00:00"),
    "decoded/barentswatch.txt": (1748, 1748, "2023-02-20 13:13", "2023-02-20 13:14"),
    "decoded/norway.parquet": (13, 5, "2022-09-01", "2022-09-01"),
}
PLACED = "from positions where lat is not null and lon is not null"


@pytest.mark.parametrize("name", KNOWN)
def test_known_counts_and_times(store, corpus, name):
    positions, vessels, first, last = KNOWN[name]
    store.load(corpus / name)
    (row,) = store.rows(f"select count(*), count(distinct mmsi), min(ts), max(ts) {PLACED}")
    # That log's clock starts late, and falls silent once.
    untimed = store.rejects() if name == "raw/us_untimed.log" else []
    n_untimed = sum(reason == "no_time" for _, reason in untimed)
    assert positions - min(n_untimed, positions / 100) <= row[0] <= positions
    assert row[1] == vessels
    assert str(row[2]).startswith(first)
    assert str(row[3]).startswith(last)
    assert ("`timezone`" in store.notes) == ("vernon" in name)


def test_the_untimed_log_keeps_to_the_stations_that_agree(store, corpus):
    store.load(corpus / "raw/us_untimed.log")
    # Some stations there are minutes off the rest: following them steps back and forth.
    steps = "select epoch(ts) - lag(epoch(ts)) over (order by rowid) as step from positions"
    assert store.rows(f"select min(step) from ({steps})")[0][0] > -10


def test_vernon_has_180_bad_checksums_and_is_paris_time(store, corpus):
    store.load(corpus / "raw/vernon_20160331.log", timezone="Europe/Paris")
    assert store.rows("select count(*) from rejects where reason = 'bad_checksum'") == [(180,)]
    assert str(min(store.times())) == "2016-03-30 22:00:01"
    assert store.notes == ""


def test_agreement_with_caribewaves_own_decode(store, corpus):
    store.load(corpus / "raw/guadeloupe.log", corpus / "decoded/guadeloupe_positions.csv")
    ours, theirs = (
        store.rows(
            f"select mmsi, ts, round(lat, 6), round(lon, 6) {PLACED} and {which} order by all"
        )
        for which in ("file_id = 1 and msg_type in (1, 3)", "file_id = 2")
    )
    assert ours == theirs


def test_noaa_courses_and_pytsa_statics(store, corpus):
    store.load(corpus / "decoded/noaa_ny_harbor.csv", corpus / "decoded/pytsa_static.csv")
    assert store.positions("mmsi, cog").count((367000140, 349.0)) >= 1
    assert (211254620, "DGMG", 70, 40, 2.4) in store.statics(
        "mmsi, callsign, ship_type, length_m, draught_m"
    )


@pytest.mark.parametrize(
    ("raw", "decoded"),
    [
        ("gpsd_sample.aivdm", "gpsd_sample.unscaled.jsonl"),
        ("libais_types.nmea", "libais_types.jsonl"),
        ("libais_tagblock.nmea", "libais_tagblock.jsonl"),
    ],
)
def test_vectors(tmp_path, corpus, raw, decoded):
    lines = (corpus / "vectors" / raw).read_text("latin-1").splitlines()
    store = Store(tmp_path).read([f"{EPOCH},{line}" for line in lines if not line.startswith("#")])
    positions = store.positions("mmsi, lat, lon, sog, cog, heading, second")
    checked = 0
    for said in map(json.loads, (corpus / "vectors" / decoded).read_text().splitlines()):
        kind, mmsi = said["type"], said["mmsi"]
        degree, tenth = (1, 1) if said["scaled"] else (600, 1) if kind == 27 else (600_000, 10)
        if kind in (1, 2, 3, 18, 19, 27):
            values = [said["lat"] / degree, said["lon"] / degree, said["speed"] / tenth]
            values += [said["course"] / tenth, said.get("heading", 511), said.get("second", 60)]
            limits = (90.1, 180.1, 102.25, 360, 360, 60)
            known = [v if abs(v) < limit else None for v, limit in zip(values, limits, strict=True)]
            assert pytest.approx((mmsi, *known), abs=2e-5) in positions
            checked += 1
        if kind in (5, 19, 24) and said.get("shipname"):
            assert (mmsi, said["shipname"].strip()) in store.statics()
        if kind in (5, 19, 24) and said.get("to_stern"):
            expected = (mmsi, said["shiptype"] or None, said["to_bow"] + said["to_stern"])
            assert expected in store.statics("mmsi, ship_type, length_m")
    assert checked >= 3
