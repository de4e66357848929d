"""The land, lakes and rivers inside a frame, in no more detail than the map can show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from aisduck.engine.arrays import Floats
from aisduck.plot.frame import Frame
from aisduck.plot.rivers import inland
from aisduck.plot.shorelines import Shapes, gshhg, openstreetmap

# Pixel sizes, in degrees, at which one source gives way to the next.
_CLOSE_DEG, _FAR_DEG = 0.004, 0.04
# The rivers are often a kilometre off. That shows where pixels are smaller than this, and a frame
# with a smaller span could hold the ships and miss their river.
_ROUGH_RIVERS_DEG, _LEAST_RIVER_SPAN_DEG = 0.001, 0.08
# On a wider frame that no longer matters, and fitting them to the shores would take minutes.
_MOST_ROUGH_SPAN_DEG = 3


@dataclass(frozen=True)
class Coast:
    """Arrays of (lon, lat). `layers` are painted in turn: land, water, land, water."""

    layers: list[list[Floats]]
    rivers: list[Floats]
    credit: str
    # Whether the map is close enough to show how far off the rivers are.
    has_rough_rivers: bool = False

    @property
    def n_points(self) -> int:
        return sum(len(line) for lines in (*self.layers, self.rivers) for line in lines)

    @property
    def remark(self) -> str:
        """That the rivers are rough, or why the base map is land from corner to corner."""
        if self.has_rough_rivers:
            return "Rivers are rough, and may be a few kilometres off their true course."
        land, water = self.layers[:2]
        is_bare = len(land) == 1 and len(np.unique(land[0], axis=0)) == 4
        is_bare &= not water and not self.rivers
        return "Inland: the base map has no river or canal here at this scale." if is_bare else ""


def coast_in(frame: Frame, pixel_deg: float) -> Coast:
    """What lies in the frame, with about one vertex to a pixel of this size.

    The longitudes are the frame's own, which may pass 180° on either side.
    """
    resolution = "l" if pixel_deg > _FAR_DEG else "i"
    rough = gshhg("gshhs", resolution)
    fine = openstreetmap() if pixel_deg < _CLOSE_DEG and frame.south > -60 else None
    layers: list[list[Floats]] = [[], [], [], []]
    # OpenStreetMap's shores are those of the sea only, so lakes always come from GSHHG.
    for shapes, lowest in [(fine, 1), (rough, 2)] if fine else [(rough, 1)]:
        for level, ring in _near(shapes, frame, pixel_deg, lowest):
            layers[level - 1] += _clipped(ring, frame, pixel_deg)
    rivers = []
    is_rough = pixel_deg <= _ROUGH_RIVERS_DEG and frame.span_deg <= _MOST_ROUGH_SPAN_DEG
    if pixel_deg <= _FAR_DEG and frame.span_deg >= _LEAST_RIVER_SPAN_DEG:
        lines = _near(gshhg("rivers", resolution), frame, pixel_deg, -1)
        rivers = [_thinned(line, pixel_deg) for _, line in lines]
        if is_rough and rivers:
            rivers = inland(rivers, [ring for rings in layers for ring in rings], frame)
    credit = "Coast: © OpenStreetMap contributors; GSHHG." if fine else "Coast: GSHHG."
    return Coast(layers, rivers, credit, is_rough and bool(rivers))


def _near(
    shapes: Shapes, frame: Frame, pixel_deg: float, lowest: int
) -> Iterator[tuple[int, Floats]]:
    """Each shape that reaches into the frame and is not too small to see, with its level."""
    west, south, east, north = shapes.boxes.T
    is_wanted = (south < frame.north) & (north > frame.south) & (shapes.levels >= lowest)
    is_wanted &= np.maximum((east - west) * frame.squeeze, north - south) > 2 * pixel_deg
    for turn in range(360 * math.floor((frame.west + 180) / 360), math.ceil(frame.east + 180), 360):
        for n in np.flatnonzero(
            is_wanted & (west + turn < frame.east) & (east + turn > frame.west)
        ):
            points = shapes.points[shapes.starts[n] : shapes.starts[n + 1]]
            yield int(shapes.levels[n]), points + np.array([turn, 0.0])


def _clipped(ring: Floats, frame: Frame, pixel_deg: float) -> list[Floats]:
    box = Bbox.from_extents(frame.west, frame.south, frame.east, frame.north)
    if box.count_contains(ring) < len(ring):
        ring = np.asarray(Path(ring).clip_to_bbox(box).vertices)
    return [_thinned(ring, pixel_deg)] if len(ring) > 3 else []


def _thinned(line: Floats, pixel_deg: float) -> Floats:
    """The first vertex in each pixel that the line enters, and its last."""
    pixels = np.floor(line / pixel_deg)
    is_kept = np.ones(len(line), bool)
    is_kept[1:-1] = (pixels[1:-1] != pixels[:-2]).any(axis=1)
    return line[is_kept]
