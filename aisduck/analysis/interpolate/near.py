"""The vessels around a point at one time."""

import math
from datetime import datetime

import pyarrow as pa

from aisduck.analysis.interpolate.slices import by_slices, results
from aisduck.analysis.interpolate.spline import bend, is_spline
from aisduck.engine.connection import Connection, scalar
from aisduck.engine.space import Space
from aisduck.engine.templates import literal
from aisduck.errors import UsageError
from aisduck.pipeline.macros import define_macro
from aisduck.reporter import Reporter
from aisduck.wording.voice import arg


def near(
    con: Connection,
    at: datetime,
    lat: float,
    lon: float,
    radius_nm: float,
    interpolation: str,
    reporter: Reporter,
) -> pa.Table:
    """The rows of the macro `near`, from either interpolation."""
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise UsageError(f"{arg('lat')} must lie within ±90 degrees, and {arg('lon')} within ±180.")
    if not 0 < radius_nm < math.inf:
        raise UsageError(f"{arg('radius')} takes nautical miles above 0, not {radius_nm:g}.")
    spline = is_spline(interpolation)
    with results(con, reporter) as space:
        positions_at = define_macro(space, "positions_at")
        linear = f"from {positions_at}({literal(at)})"
        space.define("table", "chosen" if spline else "states", linear)
        if spline:
            space.view("analysis/interpolate/chosen_points", name="points")
            by_slices(space, "states", lambda: _bend_slice(space), None, reporter)
        macro = define_macro(space, "near", states=f"from {space.ref('states')}")
        _tell_unlisted(space, reporter, at, lat=lat, lon=lon, radius_nm=radius_nm)
        arguments = ", ".join(map(literal, (at, lat, lon, radius_nm)))
        return con.sql(f"from {macro}({arguments})").to_arrow_table()


def _bend_slice(space: Space) -> str:
    # The states of the tracks in this slice.
    inputs = {"track_points": "chosen", "chosen": "slice"}
    space.view("analysis/interpolate/chosen_points", inputs, name="linear")
    return bend(space)


def _tell_unlisted(space: Space, reporter: Reporter, at: datetime, **circle: float) -> None:
    query = f"select min(start_ts), max(end_ts) from {space.ref('tracks')}"
    first, last = space.con.execute(query).fetchall()[0]
    if first and not first <= at <= last:
        reporter.note(f"{at} is outside the tracks, which run from {first} to {last} UTC.")
    elif n := scalar(space.con, space.sql("analysis/interpolate/unlisted", at=at, **circle)):
        reporter.note(
            f"Vessels heard there within 5 minutes but not listed: {n:,}. They have no track at "
            "that time, because they lay still, were filtered out or were at a split."
        )
