"""Linear interpolation as table macros, which any DuckDB client can call."""

from collections.abc import Mapping

from aisduck.engine.space import Space
from aisduck.engine.templates import literal

_MACROS = {
    "positions_at": ("at_ts", "One row per track under way at a time (UTC), interpolated linearly"),
    "near": (
        "at_ts, from_lat, from_lon, radius_nm",
        "One row per track within a radius of a point at a time (UTC), with range and bearing",
    ),
    "resampled": ("step_s", "One row per track and multiple of a step, interpolated linearly"),
}


def define_macros(space: Space) -> None:
    """Store all the macros in the file, with their comments."""
    for name, (_, comment) in _MACROS.items():
        define_macro(space, name, states="select * from main.positions_at(at_ts)")
        space.con.execute(f"comment on macro table main.{name} is {literal(comment)}")


def define_macro(
    space: Space, name: str, inputs: Mapping[str, str] | None = None, **values: object
) -> str:
    """Define one macro over the space's relations, and return its full name."""
    full_name = f"{space.schema}.{name}"
    body = space.sql(f"analysis/interpolate/{name}", inputs, **values)
    space.con.execute(f"create or replace macro {full_name}({_MACROS[name][0]}) as table\n{body}")
    return full_name
