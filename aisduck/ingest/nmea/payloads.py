"""Decodes position reports and base-station times in bulk, from their fixed layouts."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from aisduck.ingest.arrays import Array, Spans, to_arrow, windows
from aisduck.ingest.rows import (
    LAST_MESSAGE_TYPE,
    POSITION_TYPES,
    STATIC_TYPES,
    Fate,
    Harvest,
    decide,
    fold_received,
)
from aisduck.ingest.times import BAD_TIME, NO_TIME, SECOND, civil_time

_FATE = np.full(256, Fate.BAD_PAYLOAD, np.uint8)
_FATE[1 : LAST_MESSAGE_TYPE + 1] = Fate.OTHER
_FATE[list(POSITION_TYPES)] = Fate.POSITION
_FATE[list(STATIC_TYPES)] = Fate.STATIC

# Real lengths stray from the standard, so a payload need only hold the fields that are read.
_MIN_CHARACTERS = np.ones(256, np.int64)
_MIN_CHARACTERS[[1, 2, 3, 18, 19, 27, 5, 24]] = 24, 24, 24, 24, 24, 16, 70, 27
_TYPE_19_STATIC_CHARACTERS = 51
_TYPE_4_TIME_CHARACTERS = 13


def _six_bit(payloads: pa.Array) -> tuple[Spans, Array]:
    """The payloads with a byte for each six bits, and which hold a character of no value."""
    spans = Spans.of(payloads)
    values = spans.data - np.uint8(48)
    upper = values >= 48
    foreign = (values >= 72) | ((values >= 40) ^ upper)
    values -= upper.view(np.uint8) * np.uint8(8)
    spoilt = np.zeros(len(spans), bool)
    if len(spans):
        spoilt[spans.holder(np.flatnonzero(foreign[: spans.end[-1]]))] = True
    return Spans(values, spans.start, spans.end), spoilt


def _bits_48(data: Array, place: Array, n_words: int) -> list[Array]:
    """The six-bit values from each place on, eight to a number, in so many numbers."""
    x = windows(data, 8 * n_words)[place].view(">i8").reshape(-1, n_words)
    x = x.T.astype(np.int64, order="C")
    x = (x & 0x003F003F003F003F) | ((x & 0x3F003F003F003F00) >> 2)
    x = (x & 0x00000FFF00000FFF) | ((x & 0x0FFF00000FFF0000) >> 4)
    return list((x & 0xFFFFFF) | ((x >> 32) << 24))


def _field(bits: list[Array], start: int, width: int, signed: bool = False) -> Array:
    word, offset = divmod(start, 48)
    top = bits[word] << (16 + offset)
    if offset + width > 48:
        top |= bits[word + 1] >> (32 - offset) if offset <= 32 else bits[word + 1] << (offset - 32)
    value: Array = top >> (64 - width)
    return value if signed else value & ((1 << width) - 1)


def _degrees(units: Array, per_degree: int) -> Array:
    """Six decimals tell all transmitted values apart, and are what decoded archives hold."""
    degrees: Array = np.rint(units * (1e6 / per_degree)) / 1e6
    return degrees


def _position_values(data: Array, start: Array, kind: Array) -> tuple[Array, dict[str, Array]]:
    bits = _bits_48(data, start, 3)
    class_b = (kind == 18) | (kind == 19)
    # Class B has the same fields as class A, four bits earlier.
    moved = bits
    if class_b.any():
        shift = class_b * 4
        moved = [bits[0], *((bits[n - 1] << 48 | bits[n]) >> shift & (1 << 48) - 1 for n in (1, 2))]
    values = {
        "lat": _degrees(_field(moved, 89, 27, signed=True), 600_000),
        "lon": _degrees(_field(moved, 61, 28, signed=True), 600_000),
        "sog": _field(moved, 50, 10) / 10,
        "cog": _field(moved, 116, 12) / 10,
        "heading": _field(moved, 128, 9).astype(np.int16),
        "nav_status": _field(bits, 38, 4).astype(np.int8) | class_b * np.int8(15),
        "second": _field(moved, 137, 6).astype(np.int8),
        "msg_type": kind,
    }
    far = np.flatnonzero(kind == 27)
    if len(far):
        coarse = [word[far] for word in bits]
        knots = _field(coarse, 79, 6)
        values["lat"][far] = _degrees(_field(coarse, 62, 17, signed=True), 600)
        values["lon"][far] = _degrees(_field(coarse, 44, 18, signed=True), 600)
        values["sog"][far] = np.where(knots == 63, np.nan, knots)
        values["cog"][far] = _field(coarse, 85, 9)
        values["nav_status"][far] = _field(coarse, 40, 4)
        values["heading"][far] = values["second"][far] = -1
    return _field(bits, 8, 30), values


def decode_messages(
    harvest: Harvest, payloads: pa.Array, fill: Array, ts: Array, station: pa.Array, whole: Array
) -> Array:
    """Add the `whole` messages to the harvest, and give each its fate. The rest stay open."""
    spans, spoilt = _six_bit(payloads)
    kind, length = spans.data.take(spans.start), spans.end - spans.start
    fate: Array = np.zeros(len(kind), np.uint8)
    decide(fate, spoilt, Fate.BAD_PAYLOAD)
    decide(fate, length < _MIN_CHARACTERS.take(kind), Fate.SHORT_PAYLOAD)
    # Type 24 has parts A and B only.
    decide(fate, (kind == 24) & (spans.data[6:].take(spans.start) & 8 > 0), Fate.BAD_PAYLOAD)
    usual = _FATE.take(kind)
    decide(fate, (usual == Fate.POSITION.value) & (ts == NO_TIME), Fate.NO_TIME)
    decide(fate, (usual == Fate.POSITION.value) & (ts == BAD_TIME), Fate.BAD_TIME)
    fate += usual * (fate == 0)
    fate *= whole
    harvest.count_others(kind[fate == Fate.OTHER.value])

    is_position = fate == Fate.POSITION.value
    rows: Array | slice = slice(None)
    if not is_position.all():
        rows = np.flatnonzero(is_position)
        station = station.take(to_arrow(rows))
    if len(station):
        mmsi, values = _position_values(spans.data, spans.start[rows], kind[rows])
        harvest.add_positions(mmsi, ts[rows], values, station)

    extended = is_position & (kind == 19) & (length >= _TYPE_19_STATIC_CHARACTERS)
    for wanted in (fate == Fate.STATIC.value, extended):
        rows = np.flatnonzero(wanted)
        if len(rows):
            statics = payloads.take(to_arrow(rows))
            if wanted is extended:
                # Without the position, repeats fold.
                statics = pc.binary_replace_slice(statics, 7, 23, "0" * 16)
            columns = {"payload": statics, "fill": to_arrow(fill[rows])}
            harvest.statics.append(fold_received(columns, ts[rows]))
    return fate


def own_seconds(payloads: pa.Array, opening: Array) -> tuple[Array, Array]:
    """Each message's MMSI, and the second of the minute that it reports; 60 if it has none."""
    spans, spoilt = _six_bit(payloads)
    kind = spans.data.take(spans.start)
    mmsi, values = _position_values(spans.data, spans.start, kind)
    has_second = np.isin(kind, (1, 2, 3, 18, 19)) & opening & ~spoilt
    has_second &= spans.end - spans.start >= _MIN_CHARACTERS[1]
    return mmsi, np.where(has_second, values["second"].astype(np.int64), 60)


def base_station_times(payloads: pa.Array, whole: Array) -> tuple[Array, Array, Array]:
    """The type 4 reports with a possible time: their places, their MMSIs and those times."""
    rows = np.flatnonzero(pc.starts_with(payloads, "4").to_numpy(zero_copy_only=False) & whole)
    spans, spoilt = _six_bit(payloads.take(to_arrow(rows)))
    bits = _bits_48(spans.data, spans.start, 2)
    second = _field(bits, 72, 6)
    year, month, day = _field(bits, 38, 14), _field(bits, 52, 4), _field(bits, 56, 5)
    ts = civil_time(year, month, day, _field(bits, 61, 5), _field(bits, 66, 6), second * SECOND)
    sound = (ts > 0) & (second < 60) & ~spoilt
    sound &= spans.end - spans.start >= _TYPE_4_TIME_CHARACTERS
    return rows[sound], _field(bits, 8, 30)[sound], ts[sound]
