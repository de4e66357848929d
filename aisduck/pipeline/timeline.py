"""Takes all buckets through the timeline's steps."""

from functools import partial

from aisduck.engine.arrays import Integers
from aisduck.engine.connection import load_spatial
from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.pipeline.prepare import Traits
from aisduck.timeline import steps


def judge(fleet: Fleet, traits: Traits, *, is_resumed: bool = False) -> None:
    """Judge the reports, and find the stays."""
    task = partial(steps.judge, has_coarse_fixes=traits.has_coarse_fixes, is_resumed=is_resumed)
    fleet.each("Judging reports", task, steps.JUDGED)


def calling_places(top: Space, halts: str) -> Integers:
    """Where short stays count, given the query for the halts of all vessels."""
    top.define("view", "all_halts", halts)
    return steps.calling_places(top, "all_halts")


def divide(fleet: Fleet, calls: Integers, *, is_resumed: bool = False) -> None:
    """Divide each ship's time into periods."""
    task = partial(steps.divide, calls=calls, is_resumed=is_resumed)
    fleet.each("Finding stops", task, steps.DIVIDED)


def draw(top: Space, fleet: Fleet) -> None:
    """Make `timeline`, `stops` and `voyages`. Each bucket must have its `track_points`."""
    load_spatial(top.con)
    fleet.each("Drawing the timeline", steps.draw, steps.DRAWN)
