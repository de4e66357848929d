"""Static reports (types 5, 19 and 24), decoded by pyais once for each distinct payload."""

from typing import Any

import pyarrow as pa
from pyais.bit_vector import bit_vector
from pyais.messages import MSG_CLASS

from aisduck.ingest.rows import STATIC_REPORTS

_SHIP_TYPE_BIT = {5: 232, 19: 263, 24: 40}
_SIDES = ("to_bow", "to_stern", "to_port", "to_starboard")
_LONGEST_PAYLOAD = 72


def decode_statics(folded: pa.Table) -> pa.Table:
    """Rows of `static_reports` for folded payloads."""
    payloads = zip(folded["payload"].to_pylist(), folded["fill"].to_pylist(), strict=True)
    table = pa.Table.from_pylist([_decode(*each) for each in payloads], STATIC_REPORTS)
    for name in ("ts", "last_ts", "n_reports"):
        table = table.set_column(table.column_names.index(name), name, folded[name])
    return table


def _decode(payload: bytes, fill: int) -> dict[str, Any]:
    # A fill count of 6 or more is a receiver's slip, not a whole character to drop.
    bits = bit_vector(payload[:_LONGEST_PAYLOAD], fill if fill < 6 else 0)
    kind = bits.get(0, 6)
    message = MSG_CLASS[kind].from_vector(bits)

    def field(name: str) -> Any:
        return getattr(message, name, None) or None

    def text(name: str) -> str | None:
        return (field(name) or "").partition("@")[0].strip() or None

    # A craft that belongs to a ship sends the ship's MMSI in place of its dimensions.
    auxiliary = kind == 24 and message.mmsi // 10_000_000 == 98
    bow, stern, port, starboard = (0 if auxiliary else field(side) or 0 for side in _SIDES)
    return {
        "mmsi": message.mmsi,
        "msg_type": kind,
        "name": text("shipname"),
        "callsign": text("callsign"),
        "imo": field("imo"),
        # pyais maps reserved codes onto others, so take the code as it was sent.
        "ship_type": (hasattr(message, "ship_type") and bits.get(_SHIP_TYPE_BIT[kind], 8)) or None,
        "length_m": bow + stern or None,
        "width_m": port + starboard or None,
        **({"to_bow_m": bow, "to_stern_m": stern} if bow + stern else {}),
        **({"to_port_m": port, "to_starboard_m": starboard} if port + starboard else {}),
        "draught_m": field("draught"),
        "destination": text("destination"),
    }
