"""Redraws each changed vessel's timeline from its last seam on (docs/architecture.md)."""

from collections.abc import Collection
from dataclasses import replace
from itertools import count

from aisduck.engine.arrays import Integers, lend
from aisduck.engine.fleet import Fleet
from aisduck.engine.scratch import stored
from aisduck.engine.space import Space
from aisduck.methods import method_named
from aisduck.pipeline import timeline
from aisduck.pipeline.prepare import Traits
from aisduck.pipeline.splice import Splice
from aisduck.pipeline.workshop import local_fleet
from aisduck.reporter import Reporter
from aisduck.timeline.sittings import SITTING_MINUTES

# Which of a table's rows are made again, given the vessel's row of resume/resumptions.sql.
_FROM_START, _FROM_END = "own.start_ts >= since.ts", "own.end_ts >= since.ts"
_REDONE = {
    **dict.fromkeys(("timeline", "stops"), _FROM_START),
    **dict.fromkeys(("exceptions", "seams"), "own.ts >= since.ts"),
    **dict.fromkeys(("sittings", "handovers"), "own.sitting >= since.sitting"),
    "breaks": "own.ts > since.ts",
    "judge_tally": "own.day >= since.sitting",
    "halts": "own.ts >= if(own.n_halts > 0, since.ts, since.sitting)",
}
# A vessel that is still to do after so many passes is judged from its first report.
_PASSES = 3


def redraw(
    top: Space, tables: Collection[str], traits: Traits, reporter: Reporter
) -> dict[str, Splice]:
    """Make these tables again for the vessels in `todo`, each changed from its `changed_ts` on.

    Leaves `done`, with the seam at which each vessel's new rows begin. The voyages are for
    `join_voyages` to make.
    """
    splices = {
        name: Splice(top, name, f"redone_{name}", "done", _REDONE[name])
        for name in tables
        if name in _REDONE
    }
    for name in splices:
        top.define("table", f"redone_{name}", f"from {stored(top.con, name)} limit 0")
    _lend(top, "calls_before", timeline.calling_places(top, f"from {top.ref('stored_halts')}"))
    for n in count(1):
        top.table("plumbing/resume/resumptions", sitting_minutes=SITTING_MINUTES)
        if n == 1:
            top.define("table", "done", f"from {top.ref('resumptions')} limit 0")
        if not top.count("resumptions"):
            break
        _pass(top, splices, traits, reporter)
        top.table("plumbing/resume/next_todo", name="todo", is_last=n >= _PASSES)
        top.define("table", "calls_before", f"from {top.ref('calls_after')}")
    return splices


def _pass(top: Space, splices: dict[str, Splice], traits: Traits, reporter: Reporter) -> None:
    """Judge and draw the vessels in `resumptions`, and keep the rows of those whose seam holds."""
    inputs = {"restarts": "resumptions", "recent_positions": "resumed_positions"}
    top.table("plumbing/resume/later_positions", inputs, name="resumed_positions")
    top.table("plumbing/incremental/sizes", inputs, name="resumed_sizes")
    handed = f"from {top.ref('stored_handovers')} semi join {top.ref('resumptions')}"
    top.define("table", "resumed_handovers", f"{handed} using (mmsi, sitting)")
    top.define("view", "no_points", f"from {top.ref('stored_track_points')} limit 0")
    inputs = {"positions": "resumed_positions", "sizes": "resumed_sizes"}
    inputs["track_points"] = "no_points"
    for name in ("resumptions", "resumed_handovers", "stored_exceptions", "stored_halts"):
        inputs[name] = name
    with local_fleet(top, reporter, inputs) as fleet:
        timeline.judge(fleet, traits, is_resumed=True)
        calls = timeline.calling_places(top, _halts_with(fleet, splices["halts"]))
        _lend(top, "calls_after", calls)
        timeline.divide(fleet, calls, is_resumed=True)
        method = method_named(top.settings.method)
        fleet.each("Finding breaks", method.consult)
        if "timeline" in splices:
            timeline.draw(top, fleet)
        top.define("table", "torn", fleet.whole("torn"))
        _keep(fleet, top, splices)
    top.define("view", "all_halts", splices["halts"].whole())
    top.drop("resumed_positions")


def _halts_with(fleet: Fleet, halts: Splice) -> str:
    """The query for all halts, if every seam of this pass holds."""
    side = replace(halts, since="resumptions").side
    before, after = side(halts.whole(), is_redone=False), side(fleet.whole("halts"), is_redone=True)
    return f"({before}) union all by name ({after})"


def _keep(fleet: Fleet, top: Space, splices: dict[str, Splice]) -> None:
    held = f"from {top.ref('resumptions')} anti join {top.ref('torn')} using (mmsi)"
    top.define("table", "held", held)
    for name in ("done", *(splice.rows for splice in splices.values())):
        top.con.execute(
            f"delete from {top.ref(name)} where mmsi in (select mmsi from {top.ref('held')})"
        )
    top.con.execute(f"insert into {top.ref('done')} from {top.ref('held')}")
    for name, splice in splices.items():
        rows = replace(splice, since="held").side(fleet.whole(name), is_redone=True)
        top.con.execute(f"insert into {top.ref(splice.rows)} by name {rows}")


def _lend(top: Space, name: str, calls: Integers) -> None:
    with lend(top.con, "calls", {"cube_no": calls}):
        top.define("table", name, "from calls")


def join_voyages(top: Space, splices: dict[str, Splice]) -> dict[str, Splice]:
    """The splices for `timeline` and `voyages`, given those from `redraw` and for the tracks.

    A voyage may have begun before the seam, and an earlier one may have other tracks now.
    """
    for name in ("timeline", "stops", "exceptions", "track_points"):
        top.define("view", f"all_{name}", splices[name].whole())
    top.table("plumbing/resume/open_periods")
    top.table("timeline/4_periods/passages", {"periods": "open_periods"})
    top.table("timeline/4_periods/sailings", {"stops": "all_stops"})
    top.tables("plumbing/resume", "period_restarts", "assigned_periods")
    top.tables("plumbing/resume", "voyage_restarts", "open_sailings")
    top.view("plumbing/resume/open_points")
    inputs = {"voyages": "open_sailings", "sailings": "open_sailings"}
    inputs |= {"track_points": "open_points", "exceptions": "all_exceptions"}
    top.view("timeline/views/voyage_points", inputs)
    top.table("timeline/4_periods/voyages", inputs, name="covered_voyages")
    return {
        "timeline": Splice(top, "timeline", "assigned_periods", "period_restarts", _FROM_START),
        "voyages": Splice(top, "voyages", "covered_voyages", "voyage_restarts", _FROM_END),
    }
