"""A rough chart of ports and sea lanes in the North Sea and the western Baltic."""

from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]  # Latitude, longitude

METRES_PER_DEGREE = 111_194.93
LATITUDES, LONGITUDES = (51.85, 60.49), (4.85, 14.3)

PORTS: dict[str, Point] = {
    "AARHUS": (56.15, 10.26),
    "BREMERHAVEN": (53.58, 8.52),
    "BRUNSBUETTEL": (53.88, 9.15),
    "COPENHAGEN": (55.71, 12.63),
    "CUXHAVEN": (53.88, 8.71),
    "EEMSHAVEN": (53.46, 6.84),
    "ESBJERG": (55.46, 8.42),
    "FREDERIKSHAVN": (57.43, 10.56),
    "GOTHENBURG": (57.68, 11.80),
    "HARLINGEN": (53.18, 5.40),
    "HELGOLAND": (54.17, 7.90),
    "HIRTSHALS": (57.60, 9.96),
    "KIEL": (54.42, 10.21),
    "KRISTIANSAND": (58.12, 8.01),
    "LARVIK": (59.03, 10.04),
    "MOSS": (59.42, 10.63),
    "ROSTOCK": (54.19, 12.09),
    "SASSNITZ": (54.49, 13.62),
    "STAVANGER": (58.92, 5.57),
    "SWINOUJSCIE": (53.94, 14.26),
    "TRAVEMUENDE": (53.97, 10.90),
    "TRELLEBORG": (55.36, 13.15),
    "WILHELMSHAVEN": (53.60, 8.16),
    "YSTAD": (55.41, 13.82),
}

_JUNCTIONS: dict[str, Point] = {
    "anholt": (56.75, 11.90),
    "arkona": (54.90, 13.50),
    "bight": (53.95, 7.60),
    "borkum": (53.80, 6.35),
    "elbe": (54.00, 8.15),
    "faerder": (58.90, 10.55),
    "falsterbo": (55.25, 12.70),
    "fehmarn": (54.57, 11.30),
    "hanstholm": (57.30, 8.40),
    "hatter": (56.00, 11.05),
    "horns": (55.35, 7.30),
    "jammer": (57.75, 9.80),
    "jasmund": (54.60, 13.85),
    "kadet": (54.45, 12.15),
    "kiel": (54.58, 10.70),
    "laesoe": (57.45, 11.40),
    "lindesnes": (57.85, 6.90),
    "oksoey": (57.98, 8.10),
    "skagen": (57.87, 10.70),
    "sound": (55.75, 12.69),
}

# Each lane runs through named places and, between them, points that keep it off the land.
_LANES: tuple[tuple[str | Point, ...], ...] = (
    ("HARLINGEN", (53.25, 5.17), (53.35, 5.02), (53.55, 5.20), "borkum", "bight", "elbe"),
    ("borkum", (53.62, 6.45), (53.55, 6.69), "EEMSHAVEN"),
    ("bight", (53.83, 7.95), (53.75, 8.08), "WILHELMSHAVEN"),
    ("bight", (53.86, 8.05), (53.70, 8.30), "BREMERHAVEN"),
    ("elbe", (53.97, 8.60), "CUXHAVEN", (53.84, 8.82), (53.86, 9.00), "BRUNSBUETTEL"),
    ("bight", "HELGOLAND", "elbe"),
    ("bight", "horns", (56.70, 7.60), "hanstholm", "jammer", "skagen", "laesoe", "anholt"),
    ("borkum", "horns", (55.40, 8.20), (55.48, 8.35), "ESBJERG"),
    ("horns", "lindesnes", (58.60, 5.20), (58.92, 5.35), "STAVANGER"),
    ("lindesnes", "oksoey", "KRISTIANSAND"),
    ("oksoey", "jammer", "HIRTSHALS"),
    ("hanstholm", "oksoey", "faerder", (59.05, 10.67), (59.30, 10.58), "MOSS"),
    ("jammer", "faerder", (58.90, 10.08), "LARVIK"),
    ("faerder", "skagen"),
    ("FREDERIKSHAVN", (57.48, 10.85), "laesoe", (57.58, 11.55), "GOTHENBURG"),
    ("anholt", (56.30, 12.25), (56.05, 12.65), (55.90, 12.62), "sound", "COPENHAGEN"),
    ("sound", (55.62, 12.70), (55.50, 12.71), "falsterbo", "kadet", "ROSTOCK"),
    ("falsterbo", (55.25, 13.10), "TRELLEBORG"),
    ("falsterbo", "arkona", "jasmund", "SWINOUJSCIE"),
    ("jasmund", (54.48, 13.75), "SASSNITZ"),
    ("YSTAD", "arkona", (54.75, 12.70), "kadet", (54.40, 11.85), "fehmarn", "kiel"),
    ("TRELLEBORG", "arkona"),
    ("kadet", (54.20, 11.40), "TRAVEMUENDE"),
    ("kiel", (54.50, 10.29), "KIEL"),
    ("kiel", (54.70, 10.85), (55.10, 11.05), (55.34, 11.03), (55.75, 10.75), "hatter"),
    ("AARHUS", (56.05, 10.55), "hatter", (56.40, 11.30), "anholt"),
)


def leg_metres(path: NDArray[np.float64]) -> NDArray[np.float64]:
    """East and north extent of each leg of a path of (lat, lon) rows."""
    north, east = np.diff(path, axis=0).T * METRES_PER_DEGREE
    return np.array([east * np.cos(np.radians(path[1:, 0] + path[:-1, 0]) / 2), north])


@cache
def routes(origin: str) -> list[tuple[str, NDArray[np.float64]]]:
    """The shortest way to each other port as (lat, lon) rows, the nearest port first."""
    places = PORTS | _JUNCTIONS
    legs = [
        leg
        for lane in _LANES
        for way in (lane, lane[::-1])
        for leg in pairwise(places[stop] if isinstance(stop, str) else stop for stop in way)
    ]
    metres = {leg: float(np.hypot(*leg_metres(np.array(leg)))[0]) for leg in legs}
    best = {PORTS[origin]: (0.0, [PORTS[origin]])}
    improved = True
    while improved:
        improved = False
        for (here, there), length in metres.items():
            if here in best and best[here][0] + length < best.get(there, (np.inf,))[0]:
                best[there] = (best[here][0] + length, [*best[here][1], there])
                improved = True
    others = sorted(set(PORTS) - {origin}, key=lambda port: best[PORTS[port]][0])
    return [(port, np.array(best[PORTS[port]][1])) for port in others]
