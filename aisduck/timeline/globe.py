"""Distance on the sphere, for the few loops that go through places one at a time."""

from math import asin, cos, radians, sin, sqrt

KNOT = 1852 / 3600
_EARTH_M = 6_371_000.0
DEGREE_M = radians(_EARTH_M)


def metres(lat: float, lon: float, to_lat: float, to_lon: float) -> float:
    """The great-circle distance."""
    north, east = sin(radians(to_lat - lat) / 2), sin(radians(to_lon - lon) / 2)
    half = north * north + cos(radians(lat)) * cos(radians(to_lat)) * east * east
    return 2 * _EARTH_M * asin(min(sqrt(half), 1.0))
