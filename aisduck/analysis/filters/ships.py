"""The vessels that `--mmsi`, `--ship-type` and `--where` choose."""

from aisduck.analysis.filters.conditions import describe, problem, require_conditions
from aisduck.analysis.filters.options import Filters
from aisduck.analysis.vessels import find_vessel
from aisduck.engine.connection import load_spatial
from aisduck.engine.space import Space
from aisduck.reporter import Reporter
from aisduck.wording.voice import arg


def want_vessels(space: Space, filters: Filters, reporter: Reporter) -> None:
    """Make the table `wanted_vessels`, from `vessels`, by `mmsi` and `ship_type`."""
    if (box := filters.unrolled_bbox) and box[2] > 180 and box[2] - box[0] > 180:
        reporter.note(
            f"Warning: the west of {arg('bbox')} is greater than its east, so the box runs "
            f"{box[2] - box[0]:g}° round the globe. It is west,south,east,north."
        )
    # A search by name reads every vessel, which a fleet's list of numbers can be spared.
    query = f"select mmsi::varchar, mmsi from {space.ref('vessels')}"
    known = dict(space.con.execute(query).fetchall()) if filters.mmsi else {}
    mmsis = [
        known[name] if name in known else find_vessel(space.con, name, reporter)
        for name in filters.mmsi
    ]
    space.table("outputs/filters/wanted_vessels", mmsis=mmsis, filters=filters)


def want_vessels_where(space: Space, filters: Filters, reporter: Reporter) -> None:
    """As `want_vessels`, but `where` chooses too. It needs `tracks` as well.

    A vessel must meet the conditions that need only its own columns, and have a track, of any
    time or place, that meets all the others. Such tracks are in the table `wanted_tracks`.
    """
    want_vessels(space, filters, reporter)
    if not filters.where:
        return
    load_spatial(space.con)
    describe(space, "tracks", "tracks")
    require_conditions(space, "candidates", filters.where)
    space.view("outputs/filters/chosen", conditions=filters.where)
    space.define("table", "wanted_tracks", f"select track_id, mmsi from {space.ref('chosen')}")
    if any(problem(space, "vessels", condition) for condition in filters.where):
        meeting = "wanted_tracks"
    else:
        meeting = "chosen"
        space.view("outputs/filters/chosen", {"candidates": "vessels"}, conditions=filters.where)
    both = f"from {space.ref('wanted_vessels')} semi join {space.ref(meeting)} using (mmsi)"
    space.define("table", "wanted_vessels", both)
