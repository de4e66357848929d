"""Cubic splines through the reports of each track."""

import numpy as np

from aisduck.arrays import Columns, Floats, changes, fetch, lend
from aisduck.build.space import Space
from aisduck.errors import UsageError

_VALUES = ("lat", "lon", "sog", "cog")


def is_spline(interpolation: str) -> bool:
    """Whether `--interpolation` asks for the spline."""
    if interpolation not in ("linear", "spline"):
        raise UsageError(f"There is no interpolation {interpolation!r}. Choose linear or spline.")
    return interpolation == "spline"


def bend(space: Space) -> str:
    """Make the table `splined`: the rows of `linear`, on splines through the reports in `slice`."""
    knots = fetch(space.con, space.sql("interpolate/knots", {"points": "slice"}))
    linear = fetch(space.con, space.sql("interpolate/knots", {"points": "linear"}))
    with lend(space.con, "curve", _curve(knots, linear)):
        space.table("interpolate/splined")
    return "splined"


def _curve(knots: Columns, linear: Columns) -> Columns:
    known = np.column_stack([knots[name] for name in _VALUES])
    values = np.column_stack([linear[name] for name in _VALUES])
    bounds = np.flatnonzero(np.append(changes(linear["track_id"]), True))
    ids = linear["track_id"][bounds[:-1]]
    firsts, ends = (np.searchsorted(knots["track_id"], ids, side) for side in ("left", "right"))
    for start, stop, first, end in zip(bounds[:-1], bounds[1:], firsts, ends, strict=True):
        # Through two reports, the spline is the straight line.
        if end - first > 2:
            origin = knots["at_us"][first]
            times = (knots["at_us"][first:end] - origin) / 1e6
            wanted = (linear["at_us"][start:stop] - origin) / 1e6
            _bend_track(times, known[first:end], wanted, values[start:stop])
    lat, lon, sog, cog = values.T
    # A spline overshoots. The second `%` turns the 360.0 of a tiny negative course into 0.
    return linear | {
        "lat": np.clip(lat, -90, 90),
        "lon": np.where(abs(lon) > 180, (lon + 180) % 360 - 180, lon),
        "sog": np.maximum(sog, 0),
        "cog": cog % 360 % 360,
    }


def _bend_track(times: Floats, known: Floats, wanted: Floats, values: Floats) -> None:
    """Overwrite the linear `values`, but not at a report or where a neighbour has no value."""
    from scipy.interpolate import CubicSpline

    is_between = times[np.searchsorted(times, wanted)] != wanted
    is_known = ~np.isnan(known)
    # One spline serves all four columns, unless some values are missing.
    for columns in [[0, 1, 2, 3]] if is_known.all() else [[0, 1], [2], [3]]:
        rows = is_known[:, columns[0]]
        if rows.sum() > 2:
            points = known[rows][:, columns]
            angles = [i for i, column in enumerate(columns) if _VALUES[column] in ("lon", "cog")]
            points[:, angles] = np.unwrap(points[:, angles], period=360, axis=0)
            straight = values[:, columns]
            bends = is_between[:, None] & ~np.isnan(straight)
            values[:, columns] = np.where(bends, CubicSpline(times[rows], points)(wanted), straight)
