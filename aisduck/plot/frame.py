"""The part of the globe that a map shows."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from aisduck.engine.arrays import Floats, fetch
from aisduck.engine.space import Space

# The frame may leave out this share of the places on each side, if they lie far from the rest.
_STRAY_SHARE = 0.005
_MARGIN = 0.05
_LEAST_SPAN_DEG = 0.01
_LEAST_SHAPE, _MOST_SHAPE = 0.8, 1.7


@dataclass(frozen=True)
class Frame:
    """In degrees. `west` lies in [-180, 180); `east` passes 180 if the frame does."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def of_bbox(cls, bbox: tuple[float, float, float, float]) -> Self:
        """The frame of a `--bbox`, in which west above east crosses 180°."""
        west, south, east, north = bbox
        width = east - west if east > west else east - west + 360
        west = float(wrapped(np.float64(west)))
        return cls(west, south, west + width, north)

    @property
    def squeeze(self) -> float:
        """The length of a degree of longitude in the middle, in degrees of latitude."""
        return max(math.cos(math.radians((self.south + self.north) / 2)), 0.02)

    @property
    def shape(self) -> float:
        """Width over height, on the ground."""
        return (self.east - self.west) * self.squeeze / (self.north - self.south)

    @property
    def span_deg(self) -> float:
        """The longer side, in degrees of latitude."""
        return (self.north - self.south) * max(self.shape, 1)

    def x(self, lon: Floats) -> Floats:
        """Longitudes, moved by whole turns to lie nearest the frame."""
        middle = (self.west + self.east) / 2
        return lon - 360 * np.round((lon - middle) / 360)

    def resized(self, width: float, height: float) -> Self:
        """A frame with the same middle, as far as the globe allows."""
        height = min(height, 180)
        south = min(max((self.south + self.north - height) / 2, -90), 90 - height)
        if width > 330:
            return type(self)(-180.0, south, 180.0, south + height)
        west = float(wrapped(np.float64(self.west + self.east - width) / 2))
        return type(self)(west, south, west + width, south + height)

    def padded(self) -> Self:
        """With a margin, and neither a sliver nor a point."""
        width, height = (self.east - self.west) * self.squeeze, self.north - self.south
        margin = 2 * _MARGIN * max(width, height)
        width, height = (max(side + margin, _LEAST_SPAN_DEG) for side in (width, height))
        width, height = max(width, height * _LEAST_SHAPE), max(height, width / _MOST_SHAPE)
        return self.resized(width / self.squeeze, height)


def wrapped(lon: Floats | np.float64) -> Floats:
    """Longitudes in [-180, 180)."""
    return np.asarray(lon - 360 * np.floor((lon + 180) / 360))


def frame_of(space: Space, places: str) -> Frame | None:
    """The frame around a relation's `lat` and `lon`. A few far strays do not widen it."""
    found = fetch(space.con, space.sql("outputs/plot/extent", {"places": places}))
    if not len(found["n"]):
        return None
    lats, lons = (
        np.column_stack([found[name][found["axis"] == axis] for name in ("low", "high", "n")])
        for axis in ("lat", "lon")
    )
    lons = _from_widest_gap(lons)
    (west, east), (south, north) = _core(lons), _core(lats)
    reach = max(east - west, north - south, _LEAST_SPAN_DEG) / 4
    lons = lons[(lons[:, 1] >= west - reach) & (lons[:, 0] <= east + reach)]
    lats = lats[(lats[:, 1] >= south - reach) & (lats[:, 0] <= north + reach)]
    return Frame(*map(float, (lons[0, 0], lats[0, 0], lons[-1, 1], lats[-1, 1]))).padded()


def frame_around(lon: Floats, lat: Floats) -> Frame:
    """The frame around all these places."""
    lons = _from_widest_gap(np.repeat(np.unique(lon)[:, None], 2, axis=1))
    return Frame(*map(float, (lons[0, 0], lat.min(), lons[-1, 1], lat.max()))).padded()


def _from_widest_gap(cells: Floats) -> Floats:
    """Sorted rows of (low, high, ...), reordered to run east from the emptiest longitudes."""
    first = int(np.argmax((cells[:, 0] - np.roll(cells[:, 1], 1)) % 360))
    turned = cells.copy()
    turned[:first, :2] += 360
    return np.roll(turned, -first, axis=0)


def _core(cells: Floats) -> tuple[float, float]:
    through = cells[:, 2].cumsum()
    first, last = np.searchsorted(through, through[-1] * np.array([_STRAY_SHARE, 1 - _STRAY_SHARE]))
    return cells[first, 0], cells[last, 1]
