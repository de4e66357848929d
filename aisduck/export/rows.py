"""Chooses the rows of an export, and resamples and simplifies them."""

from dataclasses import replace
from datetime import timedelta
from functools import partial

from aisduck.analysis.filters.conditions import describe, problem, require_conditions
from aisduck.analysis.filters.rows import keep_lines, keep_rows
from aisduck.analysis.filters.ships import want_vessels
from aisduck.analysis.interpolate.resample import resample
from aisduck.analysis.interpolate.slices import by_slices
from aisduck.analysis.interpolate.spline import is_spline
from aisduck.engine.connection import load_spatial, scalar
from aisduck.engine.space import Space
from aisduck.export.overhang import note_overhang
from aisduck.export.selection import KEYS, Selection
from aisduck.pipeline.runs import built_run
from aisduck.pipeline.upgrade import run_with_timeline
from aisduck.reporter import Reporter
from aisduck.wording.voice import either


def define_exported(space: Space, selection: Selection, reporter: Reporter) -> None:
    """Define the relation `exported`, with a column `geom` and its rows in no order."""
    load_spatial(space.con)
    what, key = selection.what, KEYS[selection.what][0]
    has_timeline = _require_rows(space, selection)
    want_vessels(space, selection.filters, reporter)
    point_conditions = _choose(space, selection, _keep(space, selection, has_timeline), reporter)
    if not selection.is_of_points and what != "voyages" and not selection.reshapes:
        space.define("view", "exported", f"from {space.ref('chosen')}")
        note_overhang(space, what, "exported", selection.filters, reporter)
        return

    if selection.is_of_points and not selection.reshapes:
        points = _stored_points(space, selection)
    else:
        # Nothing is known of where an unheard ship was, so no point is made up for it.
        states = ["under_way", "stopped"] if selection.is_of_points else ["under_way"]
        _trace(space, selection, has_timeline, states, "chosen")
        step_s = selection.resample_s and float(selection.resample_s)
        by_slices(space, "shaped", lambda: _shape(space, selection), step_s, reporter)
        points = "shaped"
    if selection.is_of_lines:
        space.view("outputs/export/redrawn", name="exported", what=what, key=key)
        note_overhang(space, what, "exported", selection.filters, reporter)
        return

    if what == "timeline_points" and selection.reshapes:
        space.table("outputs/export/period_steps")
        points = "period_steps"
    elif selection.resample_s is not None:
        n_left = scalar(space.con, f"select count(distinct track_id) from {space.ref('shaped')}")
        if n_short := space.count("chosen") - n_left:
            reporter.note(f"Tracks left out because they lie between two steps: {n_short:,}.")
    space.view("outputs/export/described_points", {"shaped": points}, key=key)
    inputs = {"candidates": "described_points"}
    space.view("outputs/filters/chosen", inputs, name="chosen_points", conditions=point_conditions)
    space.view("outputs/export/points", name="exported", what=what, filters=selection.filters)


def _require_rows(space: Space, selection: Selection) -> bool:
    """Refuse what the last build did not make. Returns whether it made the timeline."""
    run = built_run(space.con)
    # The first releases made stops and voyages from the tracks.
    if selection.items == "timeline" or (run.settings.tracks_only and not selection.is_of_tracks):
        run_with_timeline(space.con, selection.what)
    return run.has_timeline


def _stored_points(space: Space, selection: Selection) -> str:
    """The name of the relation that has the points as they are stored."""
    if selection.is_of_tracks:
        return "track_points"
    columns = "period_id, mmsi, ts, lat, lon, sog, cog"
    space.define("view", "period_points", f"select {columns} from {space.ref('timeline_points')}")
    return "period_points"


def _trace(
    space: Space, selection: Selection, has_timeline: bool, states: list[str], rows: str
) -> None:
    """Define `points`: the vertices of these rows, with their id in `track_id`."""
    inputs = {"chosen": rows}
    if selection.is_of_tracks:
        space.view("analysis/interpolate/chosen_points", inputs, name="points")
        return
    if has_timeline:
        space.table("outputs/export/way", inputs)
    template = "voyage_vertices" if selection.what == "voyages" else "period_vertices"
    values = {"has_timeline": has_timeline, "drawn_states": states}
    space.table(f"outputs/export/{template}", inputs, name="points", **values)


def _keep(space: Space, selection: Selection, has_timeline: bool) -> str:
    """The name of the rows that the filters keep; for points, of the rows that may hold any."""
    filters, items = selection.filters, selection.items
    if selection.is_of_lines:
        trace = partial(_trace, space, selection, has_timeline, ["under_way", "unheard"])
        return keep_lines(space, items, KEYS[items][0], filters, trace)
    if selection.is_of_points:
        # A line that ends as the period begins has its last point in it.
        start = filters.start and filters.start - timedelta.resolution
        # A spline strays from its track, and a stop's reports from its centre.
        is_on_line = selection.is_of_tracks and not is_spline(selection.interpolation)
        filters = replace(filters, start=start, bbox=filters.bbox if is_on_line else None)
    return keep_rows(space, items, filters)


def _choose(space: Space, selection: Selection, items: str, reporter: Reporter) -> list[str]:
    """Define `chosen`. Returns the conditions that need a point's columns, and so must wait."""
    describe(space, items, selection.what)
    widest = "candidates"
    if selection.is_of_points:
        widest = "described_points"
        inputs = {"shaped": _stored_points(space, selection), "chosen": "candidates"}
        space.view("outputs/export/described_points", inputs, key=KEYS[selection.what][0])
    require_conditions(space, widest, selection.conditions)
    later = [text for text in selection.conditions if problem(space, "candidates", text)]
    now = [text for text in selection.conditions if text not in later]

    if selection.is_of_tracks and not selection.include_rejected:
        space.view("outputs/filters/chosen", conditions=[*now, "not is_accepted"])
        if n_rejected := space.count("chosen"):
            reporter.note(
                f"Rejected tracks left out: {n_rejected:,}. "
                f"{either('`include_rejected=True`', '--all')} includes them."
            )
        now.append("is_accepted")
    space.view("outputs/filters/chosen", conditions=now)
    return later


def _shape(space: Space, selection: Selection) -> str:
    """Take the table `slice` through the steps asked for, and return the name of the result."""
    points = "slice"
    if selection.resample_s is not None:
        points = resample(space, selection.resample_s, spline=is_spline(selection.interpolation))
        if selection.is_of_lines:
            space.table("outputs/export/with_ends", {"steps": points})
            points = "with_ends"
    if selection.simplify_m is not None:
        space.table(
            "outputs/export/simplified", {"points": points}, tolerance_m=float(selection.simplify_m)
        )
        points = "simplified"
    if not selection.is_of_lines:
        return points
    for step in (
        "method/7_tracks/track_legs",
        "method/7_tracks/crossing_lines",
        "plumbing/drawn_lines",
    ):
        space.view(step, {"points": points})
    return "drawn_lines"
