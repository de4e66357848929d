"""Tracks at a fixed time step."""

from aisduck.analysis.interpolate.spline import bend
from aisduck.arguments import SECOND, number
from aisduck.engine.space import Space
from aisduck.engine.templates import literal
from aisduck.errors import UsageError
from aisduck.pipeline.macros import define_macro

_MAX_STEP_S = 366 * 86_400


def step_seconds(step: object, name: str) -> float:
    """The argument `name` as a step that makes a grid."""
    step_s = number(step, name, unit=SECOND)
    if not 0.001 <= step_s <= _MAX_STEP_S:
        raise UsageError(f"{name} takes seconds, from 0.001 to a year, not {step_s:g}.")
    return step_s


def resample(space: Space, step_s: float, *, spline: bool) -> str:
    """Resample the tracks in the table `slice`, and return the name of the result."""
    macro = define_macro(space, "resampled", inputs={"track_points": "slice"})
    space.define("table", "linear", f"from {macro}({literal(float(step_s))})")
    return bend(space) if spline else "linear"
