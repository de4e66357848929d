"""Rebuilds each changed vessel's tracks, from the one that was under way before the change."""

from collections import Counter
from dataclasses import replace

from aisduck.engine.space import Space
from aisduck.methods import method_named
from aisduck.pipeline.prepare import Traits
from aisduck.pipeline.runs import Run
from aisduck.pipeline.splice import Splice
from aisduck.pipeline.workshop import local_workshop
from aisduck.reporter import Reporter
from aisduck.thresholds.limits import Limits

# Which of a table's rows are made again, given the vessel's row of another relation.
_REDONE = {
    "track_points": ("retracked", "own.ts >= since.ts"),
    "outliers": ("restarts", "own.ts >= since.restart_ts"),
    "tracks": ("restarts", "own.start_ts >= since.restart_ts"),
}
# What a method that needs the timeline reads of it.
_CONSULTED = ("exceptions", "breaks")
# Longer than any archive.
_NO_LIMIT_S = 1e10


def retrack(
    top: Space,
    run: Run,
    limits: Limits,
    traits: Traits,
    redrawn: dict[str, Splice],
    reporter: Reporter,
) -> tuple[dict[str, Splice], Counter[str]]:
    """The changes to the tables of tracks, given `news`, and the counts of a full build.

    Leaves `retracked` and `new_tally`.
    """
    traits, settings = replace(traits, is_incremental=True), run.settings
    consulted = _CONSULTED if method_named(settings.method).needs_timeline else ()
    with reporter.stage("find what changes"):
        gaps = [_NO_LIMIT_S if gap is None else gap for gap in limits.uppers("gap_s")]
        top.table(
            "plumbing/incremental/restarts",
            max_gap_s=min(max(gaps, default=_NO_LIMIT_S), _NO_LIMIT_S),
            is_judged=bool(consulted),
        )
        top.table("plumbing/incremental/recent_positions")
        top.table("plumbing/incremental/sizes")
        inputs = {"positions": "recent_positions", "sizes": "sizes", "restarts": "restarts"}
        before = inputs | {name: f"stored_{name}" for name in ("vessels", *consulted)}
        superseded = _earlier_counts(top, run, limits, traits, before)

    for name in consulted:
        top.define("view", f"all_{name}", redrawn[name].whole())
    inputs |= {name: f"all_{name}" for name in consulted}
    splices = {name: Splice(top, name, f"redone_{name}", *_REDONE[name]) for name in _REDONE}
    with local_workshop(top, traits, reporter, inputs) as shop:
        shop.is_judged = True
        counts = run.counts.copy()
        counts.update(shop.finish(settings, limits))
        counts.subtract(superseded)
        shop.ref("filter_tally")
        top.table("plumbing/audit/extended_tally", name="new_tally")
        shop.ref("track_points")
        top.table("plumbing/incremental/retracked")
        for name, splice in splices.items():
            rows = splice.side(shop.fleet.whole(name), is_redone=True)
            top.define("table", splice.rows, rows)
    top.drop("recent_positions")
    return splices, counts


def _earlier_counts(
    top: Space, run: Run, limits: Limits, traits: Traits, inputs: dict[str, str]
) -> Counter[str]:
    """What the same stretch counted for in the last build. Leaves `superseded_tally`.

    Both passes begin at the same report, so whatever the cut there distorts cancels out.
    """
    has_revisions = top.count("stored_revisions") > 0
    (top.table if has_revisions else top.view)(
        "plumbing/incremental/built_positions",
        built_files=sorted(run.file_ids),
        has_revisions=has_revisions,
    )
    with local_workshop(top, traits, Reporter(), inputs | {"positions": "built_positions"}) as shop:
        shop.is_judged = True
        top.define("table", "superseded_tally", shop.fleet.whole("filter_tally"))
        return shop.split(run.settings, limits)
