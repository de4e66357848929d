"""What lies under the ships: coasts, the names of ports, and the user's zones."""

from functools import lru_cache
from typing import Any

import numpy as np

from aisduck.analysis.filters.options import Filters
from aisduck.answers.atlas import make_ports
from aisduck.engine.space import Space
from aisduck.plot.coast import coast_in
from aisduck.plot.frame import Frame
from aisduck.report.packing import Table, packed_arrays, table_of

_WORLD = Frame(-180, -85, 180, 85)
_MOST_LANDMARKS = 2500


@lru_cache(maxsize=1)
def coasts(frame: Frame) -> list[dict[str, Any]]:
    """The whole world roughly, then ever smaller areas around the frame more finely."""
    areas = [(_WORLD, 0.15, 50_000)]
    if frame.span_deg < 12:
        span = max(frame.span_deg * 8, 8)
        areas.append((frame.resized(1.5 * span / frame.squeeze, span), 0.008, 60_000))
    areas.append((_around(frame), max(frame.span_deg / 8000, 0.0001), 140_000))
    found = []
    for area, pixel_deg, most_vertices in areas:
        while (coast := coast_in(area, pixel_deg)).n_points > most_vertices:
            pixel_deg *= 1.5
        found.append(
            {
                "frame": vars(area),
                "layers": [packed_arrays(rings) for rings in coast.layers],
                "rivers": packed_arrays(coast.rivers),
                "has_rough_rivers": coast.has_rough_rivers,
                "credit": coast.credit,
            }
        )
    return found


def remark(frame: Frame) -> str:
    """What a reader should know of the coast, if anything."""
    return coast_in(frame, frame.span_deg / 8000).remark if frame.span_deg < 5 else ""


def landmarks(space: Space, frame: Frame) -> Table:
    """Listed ports and towns, whether or not a ship called there."""
    make_ports(space)
    values = vars(_around(frame)) | {"most": _MOST_LANDMARKS}
    return table_of(space, space.sql("outputs/report/map/landmarks", **values))


def outlines(space: Space, frame: Frame, filters: Filters, most: int) -> tuple[Table, bool]:
    """The lines of the zones and gates, as finely as fits; and whether they are all there."""
    for pixels in (100_000, 10_000, 2000):
        values = {"tolerance_deg": min(frame.span_deg, 10) / pixels, "most": most}
        found = table_of(space, space.sql("outputs/report/map/outlines", filters=filters, **values))
        if all(found["fits"]):
            break
    n = sum(found["fits"])
    lines = [np.array([(at["x"], at["y"]) for at in line]) for line in found["vertices"][:n]]
    return {"zone_id": found["zone_id"][:n], **packed_arrays(lines)}, all(found["fits"])


def _around(frame: Frame) -> Frame:
    width, height = frame.east - frame.west, frame.north - frame.south
    return frame.resized(max(width * 3, 1 / frame.squeeze), max(height * 2, 0.6))
