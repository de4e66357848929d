"""Cubic splines through the positions of each track.

SOG and COG stay linear: they come in steps, and a spline through those overshoots wildly.
"""

import numpy as np
import scipy

from aisduck.engine.arrays import Columns, changes, fetch, lend
from aisduck.engine.space import Space
from aisduck.errors import UsageError


def is_spline(interpolation: str) -> bool:
    """Whether `--interpolation` asks for the spline."""
    if interpolation not in ("linear", "spline"):
        raise UsageError(f"There is no interpolation {interpolation!r}. Choose linear or spline.")
    return interpolation == "spline"


def bend(space: Space) -> str:
    """Make the table `splined`: the rows of `linear`, on splines through the reports in `slice`."""
    knots = fetch(space.con, space.sql("analysis/interpolate/knots", {"points": "slice"}))
    linear = fetch(space.con, space.sql("analysis/interpolate/knots", {"points": "linear"}))
    with lend(space.con, "curve", _curve(knots, linear)):
        space.table("analysis/interpolate/splined")
    return "splined"


def _curve(knots: Columns, linear: Columns) -> Columns:
    places = np.column_stack([linear["lat"], linear["lon"]])
    bounds = np.flatnonzero(np.append(changes(linear["track_id"]), True))
    ids = linear["track_id"][bounds[:-1]]
    firsts, ends = (np.searchsorted(knots["track_id"], ids, side) for side in ("left", "right"))
    for start, stop, first, end in zip(bounds[:-1], bounds[1:], firsts, ends, strict=True):
        # Through two reports, the spline is the straight line.
        if end - first > 2:
            origin = knots["at_us"][first]
            times = (knots["at_us"][first:end] - origin) / 1e6
            wanted = (linear["at_us"][start:stop] - origin) / 1e6
            lons = np.unwrap(knots["lon"][first:end], period=360)
            spline = scipy.interpolate.CubicSpline(
                times, np.column_stack([knots["lat"][first:end], lons])
            )
            # At a report's own time the linear value is that report, to the last digit.
            is_between = times[np.searchsorted(times, wanted)] != wanted
            places[start:stop][is_between] = spline(wanted[is_between])
    lat, lon = places.T
    return linear | {
        "lat": np.clip(lat, -90, 90),
        "lon": np.where(abs(lon) > 180, (lon + 180) % 360 - 180, lon),
    }
