"""Encodes messages as AIVDM sentences: position reports in bulk, static reports with pyais."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyais.encode import encode_dict

from aisduck.simulate.fleet import UNDER_WAY, Ship
from aisduck.simulate.traffic import Batch, Flags, Integers

Bytes = NDArray[np.uint8]

_TEMPLATE = np.frombuffer(b"!AIVDM,1,1,,A," + bytes(28) + b",0*" + bytes(2), np.uint8)
_CHANNEL, _PAYLOAD, _STAR = 12, 14, 44
_HEX = np.frombuffer(b"0123456789ABCDEF", np.uint8)


def message_types(batch: Batch, is_class_b: Flags) -> Integers:
    """The AIS type of each message as a position report."""
    return np.where(is_class_b, 18, np.where(batch.status == UNDER_WAY, 1, 3))


def position_sentences(batch: Batch, mmsi: Integers, is_class_b: Flags) -> pa.Array:
    """One sentence of type 1, 3 or 18 for each message."""
    # From speed to second, both classes have the same fields; class B has them 4 bits earlier.
    motion = [
        (50, 10, batch.sog),
        (61, 28, batch.lon),
        (89, 27, batch.lat),
        (116, 12, batch.cog),
        (128, 9, batch.cog // 10),
        (137, 6, batch.ms // 1000 % 60),
    ]
    head = [(0, 6, message_types(batch, is_class_b)), (8, 30, mmsi)]
    sixes = _pack([*head, (38, 4, batch.status), *motion])
    rows = np.flatnonzero(is_class_b)
    sixes[:, rows] = _pack(
        [(start, bits, values[rows]) for start, bits, values in head]
        + [(start - 4, bits, values[rows]) for start, bits, values in motion]
    )
    payload = sixes + np.uint8(48) + np.uint8(8) * (sixes >= 40)
    on_b = (batch.ms & 1).astype(np.uint8) * np.uint8(ord("A") ^ ord("B"))
    checksum = np.bitwise_xor.reduce(payload) ^ np.bitwise_xor.reduce(_TEMPLATE[1:_STAR]) ^ on_b
    checksum ^= batch.is_garbled
    text = np.tile(_TEMPLATE, (len(batch), 1))
    text[:, _CHANNEL] ^= on_b
    text[:, _PAYLOAD : _PAYLOAD + 28] = payload.T
    text[:, -2], text[:, -1] = _HEX[checksum >> 4], _HEX[checksum & 15]
    offsets = np.arange(len(batch) + 1, dtype=np.int32) * len(_TEMPLATE)
    return pa.StringArray.from_buffers(len(batch), pa.py_buffer(offsets), pa.py_buffer(text))


def _pack(fields: list[tuple[int, int, Integers]]) -> Bytes:
    """The 28 six-bit groups of each message, from fields given as (first bit, bits, values)."""
    sixes = np.zeros((28, len(fields[0][2])), np.uint8)
    for start, bits, values in fields:
        field = values.astype(np.uint32) & np.uint32((1 << bits) - 1)
        for group in range(start // 6, (start + bits + 5) // 6):
            shift = start + bits - 6 * (group + 1)
            sixes[group] |= (field >> shift if shift >= 0 else field << -shift).astype(np.uint8)
    return sixes & np.uint8(63)


def static_sentences(ship: Ship) -> list[str]:
    """The two parts of a type 5 message or, for class B, the messages 24A and 24B."""
    values: dict[str, str | int | float | bytes | bool] = {
        "mmsi": ship.mmsi,
        "shipname": ship.name,
        "callsign": ship.callsign,
        "ship_type": ship.ship_type,
        "to_bow": ship.length_m - ship.length_m // 4,
        "to_stern": ship.length_m // 4,
        "to_port": ship.width_m // 2,
        "to_starboard": ship.width_m // 2,
    }
    if ship.is_class_b:
        messages = [values | {"type": 24, "partno": part} for part in (0, 1)]
    else:
        messages = [
            {**values, "type": 5, "draught": ship.draught_m, "destination": ship.destination}
        ]
    return [
        sentence
        for message in messages
        for sentence in encode_dict(
            message,
            talker_id="AI",
            sentence_type="VDM",
            seq_id=None if ship.is_class_b else ship.mmsi % 10,
        )
    ]
