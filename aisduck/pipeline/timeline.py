"""Takes all buckets through the timeline's steps."""

from collections import Counter
from functools import partial

from aisduck.engine.arrays import Integers
from aisduck.engine.connection import load_spatial
from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.pipeline.prepare import PREPARED, Traits, pair, sort
from aisduck.reporter import Reporter
from aisduck.timeline import steps

_STAGES = ("filter and pair", "judge")


def judge(fleet: Fleet, traits: Traits, *, is_resumed: bool = False) -> None:
    """Judge the reports, and find the stays."""
    task = partial(steps.judge, has_coarse_fixes=traits.has_coarse_fixes, is_resumed=is_resumed)
    fleet.each("Judging reports", task, steps.JUDGED)


def prepare_and_judge(fleet: Fleet, traits: Traits, reporter: Reporter) -> Counter[str]:
    """As `prepare` on each bucket and then `judge`, with one sort for both."""
    task, both = partial(_prepare_and_judge, traits=traits), Reporter()
    with both.stage("both"):
        counts = sum(fleet.each("Judging reports", task, (*PREPARED, *steps.JUDGED)), Counter())
    spent = {stage: counts.pop(stage, 0) + 1 for stage in _STAGES}
    for stage, microseconds in spent.items():
        reporter.add(stage, both.seconds["both"] * microseconds / sum(spent.values()))
    return counts


def _prepare_and_judge(bucket: Space, traits: Traits) -> Counter[str]:
    """The counts of `prepare`, and the microseconds of each stage."""
    watch, (preparing, judging) = Reporter(), _STAGES
    with watch.stage(preparing):
        sort(bucket, traits, is_shared=True)
    with watch.stage(judging):
        bucket.view("plumbing/shortcuts/shared_heard", name="heard")
        bucket.view("timeline/1_reports/echoes")
        steps.judge_heard(bucket)
    with watch.stage(preparing):
        counts = pair(bucket, traits)
    counts.update({stage: round(seconds * 1e6) for stage, seconds in watch.seconds.items()})
    return counts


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
