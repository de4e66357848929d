"""Points written as WKB, WKT or GeoArrow."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from aisduck.ingest.arrays import Array, Spans, as_text, to_numpy, words
from aisduck.ingest.values import numbers

_WKT = r"(?i)^\s*(?:SRID=4326;)?POINT\s*[ZM]*\s*\(\s*(?P<x>[-+.\de]+)\s+(?P<y>[-+.\de]+)"
_HAS_SRID = 0x20000000


def points(values: pa.Array) -> tuple[Array, Array, Array]:
    """Longitudes, latitudes, and which cells hold something other than a point."""
    if pa.types.is_struct(values.type) and {"x", "y"} <= {field.name for field in values.type}:
        x, y = (pc.struct_field(values, name) for name in "xy")
        if not pa.types.is_nested(x.type):
            return numbers(x)[0], numbers(y)[0], np.zeros(len(values), bool)
    if values.type not in (pa.string(), pa.binary()):
        nowhere = np.full(len(values), np.nan)
        return nowhere, nowhere, to_numpy(values.is_valid())
    spans = Spans.of(values)
    if (spans.data.take(spans.start)[spans.end > spans.start] <= 1).all():
        return _from_wkb(spans)
    text = as_text(values)
    # PostGIS writes WKB in hexadecimal.
    if pc.all(pc.match_substring_regex(text, r"^(0[01]([0-9A-Fa-f]{2})+)?$")).as_py():
        binary = [bytes.fromhex(each or "") for each in text.to_pylist()]
        return _from_wkb(Spans.of(pa.array(binary, pa.binary())))
    found = pc.extract_regex(text, _WKT)
    (x, bad_x), (y, bad_y) = (numbers(pc.struct_field(found, name)) for name in "xy")
    empty = to_numpy(pc.match_substring_regex(text, r"(?i)^\s*(POINT\s*EMPTY)?\s*$"), True)
    return x, y, bad_x | bad_y | (to_numpy(found.is_null()) & ~empty)


def _from_wkb(spans: Spans) -> tuple[Array, Array, Array]:
    little = spans.data.take(spans.start) == 1

    def read(kind: str, place: Array) -> Array:
        return np.where(little, *(words(spans.data, order + kind)[place] for order in "<>"))

    kind = read("u4", spans.start + 1)
    place = spans.start + 5 + 4 * (kind & _HAS_SRID > 0)
    is_point = ((kind & 0xFFFF) % 1000 == 1) & (place + 16 <= spans.end)
    x, y = (np.where(is_point, read("f8", place + offset), np.nan) for offset in (0, 8))
    return x, y, ~is_point & (spans.end > spans.start)
