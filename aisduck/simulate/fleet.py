"""The simulated ships, and the round trip that each of them repeats for ever."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aisduck.simulate.lanes import METRES_PER_DEGREE, PORTS, leg_metres, routes

Floats = NDArray[np.float64]

KNOT = 1852 / 3600
UNDER_WAY, AT_ANCHOR, MOORED = 0, 1, 5

_COUNTRIES = (211, 219, 244, 257, 265, 261, 538, 636)


class _Kind(NamedTuple):
    ship_type: int
    share: float
    length_m: tuple[int, int]
    speed_kn: tuple[float, float]
    n_ports: int  # It sails to one of this many nearest ports
    is_class_b: bool = False


_KINDS = (
    _Kind(70, 0.28, (70, 330), (10, 19), 23),
    _Kind(80, 0.14, (60, 270), (9, 15), 23),
    _Kind(60, 0.12, (30, 220), (13, 22), 3),
    _Kind(30, 0.12, (12, 55), (5, 10), 2),
    _Kind(52, 0.08, (20, 45), (6, 11), 2),
    _Kind(40, 0.02, (25, 90), (22, 28), 2),
    _Kind(90, 0.04, (25, 110), (7, 13), 5),
    _Kind(36, 0.12, (8, 18), (4, 7), 2, is_class_b=True),
    _Kind(37, 0.08, (7, 24), (6, 16), 2, is_class_b=True),
)


@dataclass(frozen=True)
class Ship:
    """A ship and its round trip.

    `legs` has a row for each leg: latitude and longitude at its start, seconds, speed in knots,
    course, navigational status and seconds between reports. The last leg leads to the first.
    """

    mmsi: int
    name: str
    callsign: str
    ship_type: int
    length_m: int
    is_class_b: bool
    destination: str
    legs: Floats
    phase: float  # The share of the round trip that is done when the simulation starts

    @property
    def width_m(self) -> int:
        return 2 * (self.length_m // 14 + 1)

    @property
    def draught_m(self) -> float:
        return round(1 + self.length_m / 25, 1)


def make_ship(seed: int, number: int, *, never_stops: bool = False) -> Ship:
    """Ship `number` of a seed's fleet, whatever the fleet's size."""
    rng = np.random.default_rng([seed, 0, number])
    kind = _KINDS[0 if never_stops else rng.choice(len(_KINDS), p=[k.share for k in _KINDS])]
    home = list(PORTS)[rng.integers(len(PORTS))]
    destination, route = routes(home)[rng.integers(kind.n_ports)]
    route = _scattered(rng, route, 150)
    speed = rng.uniform(*kind.speed_kn)
    # Class A reports every 3 minutes at rest only if the crew sets the status; many do not.
    moving_s, resting_s = (30, 180) if kind.is_class_b else (10, rng.choice([10, 10, 180]))
    parts = []
    for way in (route, route[::-1]):
        passage = _passage(rng, way, speed, moving_s)
        parts.append(passage)
        if not never_stops:
            seconds = max(3600, passage[:, 2].sum() * rng.uniform(0.4, 1.55))
            parts.append(_rest(rng, way[-1], seconds, resting_s))
    return Ship(
        mmsi=int(rng.choice(_COUNTRIES)) * 1_000_000 + 900_000 + number,
        name=f"SIMULATED {number}",
        callsign=f"SM{number:05d}",
        ship_type=kind.ship_type,
        length_m=int(rng.integers(*kind.length_m)),
        is_class_b=kind.is_class_b,
        destination=destination,
        legs=np.concatenate(parts),
        # Steps of the golden ratio spread even a small fleet evenly over sailing and resting.
        phase=(seed % 1000 * 0.37 + number * 0.6180339887) % 1,
    )


def degrees(north_m: Floats, east_m: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """Metres north and east as degrees of latitude and longitude."""
    return north_m / METRES_PER_DEGREE, east_m / METRES_PER_DEGREE / np.cos(np.radians(lat))


def _scattered(rng: np.random.Generator, path: Floats, metres: float) -> Floats:
    north, east = rng.normal(0, metres, (2, len(path)))
    return path + np.column_stack(degrees(north, east, path[:, 0]))


def _rounded(path: Floats) -> Floats:
    """The path with each corner replaced by a curve that starts up to 1.2 km before it."""
    reach = np.minimum(0.4, 1200 / np.hypot(*leg_metres(path)))[:, None] * np.diff(path, axis=0)
    along = np.linspace(0, 1, 9)[None, :, None]
    curves = path[1:-1, None] - (1 - along) ** 2 * reach[:-1, None] + along**2 * reach[1:, None]
    return np.concatenate([path[:1], curves.reshape(-1, 2), path[-1:]])


def _passage(rng: np.random.Generator, route: Floats, speed_kn: float, every_s: int) -> Floats:
    """Legs along a route, slow at both ends."""
    path = _rounded(np.concatenate([route[:1], _scattered(rng, route[1:-1], 300), route[-1:]]))
    sailed = np.concatenate([[0], np.hypot(*leg_metres(path)).cumsum()])
    ramp = 8.0 * np.arange(1, 20) ** 2
    marks = np.unique(np.concatenate([sailed, ramp, sailed[-1] - ramp]))
    path = np.column_stack([np.interp(marks, sailed, column) for column in path.T])
    east, north = leg_metres(path)
    middle = (marks[1:] + marks[:-1]) / 2
    cruise = speed_kn * (1 + 0.05 * np.sin(middle / 30_000 + rng.uniform(0, 7)))
    speed = cruise * np.sqrt(np.minimum(1, np.minimum(middle, sailed[-1] - middle) / ramp[-1]))
    return _legs(path, np.hypot(east, north) / (speed * KNOT), UNDER_WAY, every_s)


def _rest(rng: np.random.Generator, place: Floats, seconds: float, every_s: int) -> Floats:
    """Legs that lie at a berth, or swing about an anchor and come back."""
    if rng.random() < 0.7:
        return _legs(np.array([place, place]), np.array([seconds]), MOORED, every_s)
    swing = rng.uniform(0, 7) + 1.5 * np.sin(np.linspace(0, 2 * np.pi, 25))
    north, east = rng.uniform(40, 120) * np.array([np.cos(swing), np.sin(swing)])
    path = place + np.column_stack(degrees(north - north[0], east - east[0], place[:1]))
    return _legs(path, np.full(24, seconds / 24), AT_ANCHOR, every_s)


def _legs(path: Floats, seconds: Floats, status: int, every_s: int) -> Floats:
    east, north = leg_metres(path)
    speed = np.hypot(east, north) / seconds / KNOT
    course = np.degrees(np.arctan2(east, north)) % 360
    constants = np.tile([status, every_s], (len(seconds), 1))
    return np.column_stack([path[:-1], seconds, speed, course, constants])
