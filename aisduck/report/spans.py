"""Cuts the timeline and the tracks to the report's period and box.

Each function leaves the tables `NAME_spans` and `NAME_vertices`, and returns the seconds between
the reports that the vertices were taken from; 0 if they are all there.
"""

import math

from aisduck.engine.connection import scalar
from aisduck.engine.space import Space
from aisduck.pipeline.answers import inquiry
from aisduck.plot.lines import MAX_GAP_S, cuts_gaps
from aisduck.report.room import Room
from aisduck.report.sources import Sources

_STEPS = "outputs/report/lines"


def cut_timeline(sources: Sources, room: Room) -> int:
    """The periods of all the wanted ships, a bucket of ships at a time."""
    space, run = sources.space, sources.run
    step_s = _choose(sources, "period_lines", room)
    with inquiry(space.con, run.settings, sources.reporter, run.file_ids) as asked:
        moving = f"from {space.ref('lines')} where state != 'stopped'"
        asked.space.define("view", "moving", moving)

        def cut(bucket: Space) -> None:
            for name in ("lines", "drawn"):
                bucket.define("view", name, f"from {space.ref(name)}")
            _cut(bucket, sources, step_s)

        asked.follow("Following ships", cut, ["moves", "vertices"], "moving")
        for name in ("moves", "vertices"):
            space.define("table", name, f"from {asked.space.ref(name)}")
    space.view(f"{_STEPS}/rests", filters=sources.filters, has_places=sources.has_calls)
    _keep(sources, "period", has_stops=True)
    return step_s


def cut_tracks(sources: Sources, room: Room) -> int:
    """The wanted vessels' tracks. Beside a timeline no total rests on them: only those drawn."""
    space = sources.space
    step_s = _choose(sources, "track_lines", room)
    max_gap_s = math.inf if cuts_gaps(space.con, sources.run.settings) else MAX_GAP_S
    inputs = {"lines": "drawn" if sources.has_timeline else "lines"}
    space.view(f"{_STEPS}/track_legs", inputs, name="legs", max_gap_s=max_gap_s)
    _cut(space, sources, step_s)
    _keep(sources, "track", has_stops=False)
    return step_s


def _choose(sources: Sources, step: str, room: Room) -> int:
    space, filters = sources.space, sources.filters
    space.table(f"{_STEPS}/{step}", name="lines", filters=filters)
    space.table(f"{_STEPS}/drawn", most=room.lines)
    return int(scalar(space.con, space.sql(f"{_STEPS}/step", filters=filters, most=room.reports)))


def _cut(space: Space, sources: Sources, step_s: int) -> None:
    space.table(f"{_STEPS}/cut_legs", filters=sources.filters)
    space.table(f"{_STEPS}/moves")
    space.table(f"{_STEPS}/vertices", step_s=step_s)
    space.drop("cut_legs")


def _keep(sources: Sources, name: str, *, has_stops: bool) -> None:
    space = sources.space
    space.table(
        f"{_STEPS}/spans", name=f"{name}_spans", has_stops=has_stops, filters=sources.filters
    )
    space.define("table", f"{name}_vertices", f"from {space.ref('vertices')}")
    space.drop("moves", "vertices")
