"""NMEA checksums of many stretches of a buffer at once."""

import numpy as np

from aisduck.ingest.arrays import Array, low_bytes

NOT_HEX = 256

_HEX = np.full(256, NOT_HEX, np.int16)
_HEX[list(b"0123456789ABCDEF")] = _HEX[list(b"0123456789abcdef")] = range(16)


def written(data: Array, star: Array) -> Array:
    """The number in the two characters after each star; NOT_HEX or more if it is none."""
    number: Array = _HEX.take(data[1:].take(star)) * 16 + _HEX.take(data[2:].take(star))
    return number


def computed(data: Array, start: Array, end: Array) -> Array:
    """The XOR of the bytes from each start up to its end."""
    aligned = data.view("<u8")
    running = np.bitwise_xor.accumulate(aligned)

    def before(place: Array) -> Array:
        index = place >> 3
        word = aligned.take(index)
        prefix: Array = running.take(index) ^ word ^ low_bytes(word, place & 7)
        return prefix

    total: Array = before(start) ^ before(end)
    for shift in (32, 16, 8):
        total ^= total >> np.uint64(shift)
    return total.astype(np.uint8)
