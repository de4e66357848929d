"""Moves between NumPy, Arrow and spans of a byte buffer, with few copies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Array = NDArray[Any]

# Fixed windows read a little past the last span.
_PADDING = 64
_WINDOWS_1252 = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}


def padded(data: Array) -> Array:
    """A copy of the bytes with zeros behind, a whole number of 64-bit words long."""
    return np.concatenate([data, np.zeros(_PADDING + -len(data) % 8, np.uint8)])


def words(data: Array, dtype: str = "<u8") -> Array:
    """A view whose element i is the 64-bit word that starts at byte i."""
    return np.ndarray((len(data) - 7,), dtype, data, strides=(1,))


def windows(data: Array, size: int) -> Array:
    """A view whose element i is the `size` bytes from byte i on."""
    return np.ndarray((len(data) - size + 1,), f"V{size}", data, strides=(1,))


def low_bytes(word: Array, count: Array) -> Array:
    """The first `count` bytes, 0 to 8, of each little-endian word."""
    masks = np.array([(1 << 8 * n) - 1 for n in range(9)], np.uint64)
    kept: Array = word & masks.take(count, mode="clip")
    return kept


@dataclass(frozen=True)
class Spans:
    """Stretches of one padded buffer, in order."""

    data: Array
    start: Array
    end: Array

    @classmethod
    def of(cls, values: pa.Array) -> "Spans":
        """The values of an Arrow string or binary array. A null is empty."""
        if values.null_count:
            values = values.fill_null("")
        _, offsets, data = values.buffers()
        edges = np.frombuffer(offsets, np.int32, len(values) + 1, 4 * values.offset)
        content = np.frombuffer(data or b"", np.uint8)[edges[0] : edges[-1]]
        edges = edges.astype(np.int64) - edges[0]
        return cls(padded(content), edges[:-1], edges[1:])

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, index: Array) -> "Spans":
        return Spans(self.data, self.start[index], self.end[index])

    def cut(self, size: int) -> "Spans":
        """No more than `size` bytes of each."""
        return Spans(self.data, self.start, np.minimum(self.end, self.start + size))

    def holder(self, places: Array) -> Array:
        """The span in which each of some ascending places lies."""
        if len(places) == len(self) and ((places >= self.start) & (places < self.end)).all():
            return np.arange(len(self))
        return np.searchsorted(self.start, places, "right") - 1

    def to_arrow(self, valid: Array | None = None) -> pa.Array:
        """A binary array of the spans, null where not `valid`."""
        # Spans and the gaps between them alternate in one array; Arrow copies out every other.
        edges = np.zeros(2 * len(self) + 1, np.int32)
        edges[0:-1:2], edges[1::2], edges[-1] = self.start, self.end, len(self.data)
        buffers = [None, pa.py_buffer(edges), pa.py_buffer(self.data)]
        both = pa.Array.from_buffers(pa.binary(), 2 * len(self), buffers)
        return both.take(to_arrow(np.arange(0, 2 * len(self), 2), valid))


def to_arrow(values: Array, valid: Array | None = None, kind: pa.DataType = None) -> pa.Array:
    """An Arrow array over the numbers, null where not `valid`."""
    bitmap = None
    if valid is not None and not valid.all():
        bitmap = pa.py_buffer(np.packbits(valid, bitorder="little"))
    buffers = [bitmap, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(kind or pa.from_numpy_dtype(values.dtype), len(values), buffers)


def to_numpy(values: pa.Array | pa.ChunkedArray, null: object = None) -> Array:
    """The values, with `null` in place of nulls; floats have NaN by default."""
    if null is not None and values.null_count:
        values = values.fill_null(null)
    result: Array = whole(values).to_numpy(zero_copy_only=False)
    return result


def whole(values: pa.Array | pa.ChunkedArray) -> pa.Array:
    """One contiguous array."""
    if not isinstance(values, pa.ChunkedArray):
        return values
    return values.chunk(0) if values.num_chunks == 1 else values.combine_chunks()


def binary(cells: list[str] | list[str | None]) -> pa.Array:
    """Texts as a binary array. An empty one is null."""
    try:
        return pa.array([cell or None for cell in cells], pa.binary())
    except UnicodeEncodeError:
        # JSON can spell half a character.
        return pa.array([c.encode(errors="replace") if c else None for c in cells], pa.binary())


def decode(text: bytes) -> str:
    """UTF-8, and the Western Windows code page for the bytes that are not."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode(errors="surrogateescape").translate(_WINDOWS_1252)


def as_text(values: pa.Array, on_code_page: Callable[[], None] | None = None) -> pa.Array:
    """Any column as valid text."""
    try:
        return values.cast(pa.string())
    except pa.ArrowInvalid:
        if on_code_page:
            on_code_page()
        coded = values.dictionary_encode()
        texts = [decode(value) for value in coded.dictionary.to_pylist()]
        return pa.array(texts, pa.string()).take(coded.indices)


def latest(marked: Array) -> Array:
    """For each place, the last marked place up to it, or -1."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), -1))
