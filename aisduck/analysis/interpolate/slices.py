"""Works through stored tracks a slice at a time, because lists and arrays cannot spill to disk."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from aisduck.engine.connection import Connection, memory_bytes
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.space import Space
from aisduck.pipeline.runs import built_run
from aisduck.pipeline.upgrade import warn_if_outdated
from aisduck.reporter import Reporter

_RESULTS = ("vessels", "tracks", "track_points", "stops", "voyages", "voyage_points")
# What a point costs at the peak of a slice's steps, with room to spare.
_BYTES_PER_ROW = 2000
_MAX_ROWS = 500_000


@contextmanager
def results(con: Connection, reporter: Reporter) -> Iterator[Space]:
    """Scratch space with the last build's tables in it. Works on a read-only connection."""
    run = built_run(con)
    warn_if_outdated(con, reporter)
    with scratch(con, run.settings) as space:
        space.max_rows = min(_MAX_ROWS, memory_bytes(con) // _BYTES_PER_ROW)
        for name in _RESULTS + ("timeline", "timeline_points") * run.has_timeline:
            space.define("view", name, f"from {stored(con, name)}")
        yield space


def by_slices(
    space: Space, target: str, step: Callable[[], str], step_s: float | None, reporter: Reporter
) -> None:
    """Fill the table `target` from the relation `points`.

    `step` finds some whole tracks in the table `slice`, and returns the name of its result.
    """
    query = space.sql("analysis/interpolate/slices", step_s=step_s, max_rows=space.max_rows)
    # An empty slice still gives the table its columns.
    ranges = space.con.execute(query).fetchall() or [(1, 0)]
    with reporter.stage("work through tracks"):
        for done, (first_id, last_id) in enumerate(ranges):
            reporter.progress("Working through tracks", done, len(ranges))
            space.table("analysis/interpolate/slice", first_id=first_id, last_id=last_id)
            space.extend(target, f"from {space.ref(step())}", is_first=not done)
