"""The bulk decoder, against pyais and against values packed from the standard."""

import random

import pyais
import pytest

from tests.ingest.helpers import (
    EPOCH,
    at,
    class_a,
    pack,
    part_a,
    part_b,
    parts,
    report,
    sentence,
    voyage,
)

VALUES = "lat, lon, sog, cog, heading, nav_status, msg_type, second"


def stamped(*sentences):
    return [f"{EPOCH + n},{each}" for n, each in enumerate(sentences)]


def test_random_bits_decode_as_pyais_decodes_them(store):
    rng = random.Random(1)
    sentences = []
    for _ in range(6000):
        kind = rng.choice([1, 2, 3, 18, 19, 27])
        width = {19: 306, 27: 90}.get(kind, 162)
        sentences.append(sentence(pack((kind, 6), (rng.getrandbits(width), width))))
    rows = store.read(stamped(*sentences)).rows(f"select mmsi, {VALUES} from positions order by ts")

    def below(value, limit):
        return value if value is not None and abs(value) < limit else None

    for line, row in zip(sentences, rows, strict=True):
        said = pyais.decode(line).asdict()
        expected = (
            said["mmsi"],
            below(said["lat"], 90.0000001),
            below(said["lon"], 180.0000001),
            below(said["speed"], 63 if said["msg_type"] == 27 else 102.3),
            below(said["course"], 360),
            below(said.get("heading"), 360),
            below(said.get("status"), 15),
            said["msg_type"],
            below(said.get("second"), 60),
        )
        assert row == expected, line


def test_not_available_is_null(store):
    line = report(lat=91, lon=181, sog=102.3, cog=360, heading=511, second=60)
    edge = report(211000002, lat=-90, lon=180, sog=102.2, cog=359.9, heading=359, second=59)
    assert store.read(stamped(line, edge)).positions(VALUES) == [
        (None, None, None, None, None, 5, 1, None),
        (-90, 180, 102.2, 359.9, 359, 5, 1, 59),
    ]


@pytest.mark.parametrize("lat", [33.5, -33.5])
@pytest.mark.parametrize("lon", [151.25, -151.25])
def test_long_range_reports_in_every_hemisphere(store, lat, lon):
    def far(knots, course):
        head = ((27, 6), (0, 2), (5, 30), (0, 2), (3, 4))
        place = ((int(lon * 600), 18), (int(lat * 600), 17))
        return sentence(pack(*head, *place, (knots, 6), (course, 9), (0, 2)))

    assert store.read(stamped(far(14, 270), far(63, 511))).positions(VALUES) == [
        (lat, lon, 14, 270, None, 3, 27, None),
        (lat, lon, None, None, None, 3, 27, None),
    ]
    assert store.rows("select n_positions, n_coarse from aisduck_work.file_vessels") == [(2, 2)]


def test_static_report_and_its_repeats(store):
    store.read(stamped(*parts(voyage(ship_type=76)), *parts(voyage(ship_type=76), seq=2)))
    assert store.rows("select * exclude (file_id) from static_reports") == [
        (
            *(211000001, at(0), at(2), 2, 5, None, "ALBATROS", "DABC", 9134270, 76),
            *(120, 17, 100, 20, 8, 9, 7.2, "KIEL VIA THE CANAL"),
        )
    ]


def test_type_19_gives_a_position_and_a_static_report(store):
    def extended(lon):
        return pack(
            *((19, 6), (0, 2), (7, 30), (0, 8), (55, 10), (0, 1), (lon, 28), (1_200_000, 27)),
            *((900, 12), (91, 9), (30, 6), (0, 4), ("SKUA", 120), (36, 8), (9, 9), (3, 9)),
            *((2, 6), (2, 6), (0, 11)),
        )

    store.read(stamped(sentence(extended(600_000)), *parts(extended(-300_000), cut=20)))
    assert store.positions("lat, lon, sog, cog") == [(2, 1, 5.5, 90), (2, -0.5, 5.5, 90)]
    assert store.statics("name, ship_type, length_m, n_reports") == [("SKUA", 36, 12, 2)]


def test_lengths_need_only_reach_a_minimum(store):
    store.read(
        stamped(
            sentence(class_a(1) + "000000"),
            sentence(voyage(2)[:70]),
            sentence(voyage(3), fill=6),
            sentence(part_a(4, "TERN"), fill=2),
            sentence(part_a(5, "AUK") + "0"),
            sentence(class_a(6)[:20]),
            sentence(voyage(7)[:60]),
            sentence(""),
            sentence(class_a(8).replace("0", "x", 1)),
            sentence(pack((63, 6), (0, 162))),
        )
    )
    assert store.positions("mmsi") == [(1,)]
    assert store.statics() == [(2, "ALBATROS"), (3, "ALBATROS"), (4, "TERN"), (5, "AUK")]
    reasons = ["short_payload"] * 3 + ["bad_payload"] * 2
    assert store.rejects() == list(enumerate(reasons, 6))


def test_a_tender_has_no_dimensions(store):
    store.read(stamped(sentence(part_b(211000001)), sentence(part_b(982110001))))
    assert store.statics("callsign, ship_type, length_m, width_m") == [
        ("DB12", 37, 12, 3),
        ("DB12", 37, None, None),
    ]


def test_only_the_message_type_says_what_is_a_vessel(store):
    store.read(stamped(*(report(211000001, kind=kind) for kind in (4, 9, 21, 21)), report(2190064)))
    assert store.positions("mmsi") == [(2190064,)]
    assert store.file()["other_messages"] == {4: 1, 9: 1, 21: 2}
