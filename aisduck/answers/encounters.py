"""Finds where ships met. All ships are compared, so it works through time, not through buckets."""

from aisduck.answers.atlas import keep_coastal
from aisduck.answers.options import EncounterRules
from aisduck.engine.connection import memory_bytes, scalar
from aisduck.engine.scratch import create_like
from aisduck.engine.space import Space
from aisduck.reporter import Reporter
from aisduck.wording.voice import arg

# What is kept of each hour, so that an update need compare the ships only in those that change.
HOURLY = ("meetings", "lulls")
# A slice should take a ship about as far as the cubes are wide.
_SLICE_US = {"close_approach": 60_000_000, "rendezvous": 600_000_000}
_SPARSE = {
    "close_approach": ("under way", "max_gap"),
    "rendezvous": ("spent slow or stopped outside ports", "rendezvous_max_gap"),
}
# What a piece costs at the peak of a window's steps, with its contacts in a busy water.
_BYTES_PER_PIECE = 4000
_MOST_PIECES = 500_000


def make_moves(bucket: Space, rules: EncounterRules) -> None:
    """Make a bucket's `moves` and `coverage` from its `legs`."""
    bucket.view("answers/5_encounters/steered", terms=rules)
    bucket.table("answers/5_encounters/moves", terms=rules)
    bucket.table("answers/5_encounters/coverage", terms=rules)


def find_harbours(space: Space) -> None:
    """Make `harbours`, from what `calls.list_stays` has made."""
    space.table("answers/5_encounters/crowds")
    keep_coastal(space, "crowds")
    space.table("answers/5_encounters/harbours")


def compare_ships(space: Space, rules: EncounterRules, reporter: Reporter) -> None:
    """Make the `HOURLY` tables, from `moves` and `harbours`."""
    for name in HOURLY:
        create_like(space, name)
    for kind in rules.kind:
        _find_meetings(space, kind, rules, reporter)


def find_encounters(space: Space, rules: EncounterRules) -> None:
    """Make `encounters` from `meetings`."""
    for n, kind in enumerate(rules.kind):
        values = _values(kind, rules) | {"name": "whole_meetings", "is_hourly": False}
        space.view("answers/5_encounters/meetings", {"contacts": "meetings"}, **values)
        rows = space.sql("answers/5_encounters/encounters", kind=kind, terms=rules)
        space.extend("encounters", rows, is_first=n == 0)


def warn_of_gaps(space: Space, rules: EncounterRules, reporter: Reporter) -> None:
    """Say if `coverage` shows reports too far apart for the rules."""
    for kind in rules.kind:
        _warn_of_gaps(space, kind, rules, reporter)


def _warn_of_gaps(space: Space, kind: str, rules: EncounterRules, reporter: Reporter) -> None:
    # Ships switch off in port, where they can have no rendezvous.
    at_sea = f"{space.ref('coverage')} anti join {space.ref('listed_stays')} using (stop_id)"
    query = f"select sum(sparse_s) / sum(all_s) from {at_sea} where kind = ?"
    doing, option = _SPARSE[kind]
    if (share := scalar(space.con, query, [kind]) or 0) > 0.05:
        reporter.note(
            f"Warning: {share:.0%} of the time {doing} lies between reports over "
            f"{getattr(rules, option):g} s apart, where no {kind.replace('_', ' ')} is looked for. "
            f"{arg(option)} sets that limit."
        )


def _values(kind: str, rules: EncounterRules) -> dict[str, object]:
    is_rendezvous = kind == "rendezvous"
    return {
        "kind": kind,
        "terms": rules,
        "slice_us": _SLICE_US[kind],
        "distance_m": rules.rendezvous_distance if is_rendezvous else rules.distance,
        "pause_s": rules.rendezvous_pause if is_rendezvous else rules.pause,
    }


def _find_meetings(space: Space, kind: str, rules: EncounterRules, reporter: Reporter) -> None:
    values, pieces = _values(kind, rules), "pieces"
    max_rows = min(_MOST_PIECES, memory_bytes(space.con) // _BYTES_PER_PIECE)
    query = space.sql("answers/5_encounters/windows", max_rows=max_rows, **values)
    windows = space.con.execute(query).fetchall()
    for done, (first, last) in enumerate(windows):
        reporter.progress(f"Comparing ships for {kind}", done, len(windows))
        space.table("answers/5_encounters/pieces", first_slice=first, last_slice=last, **values)
        if kind == "rendezvous":
            space.table("answers/5_encounters/lulls", name="window_lulls", **values)
            space.extend("lulls", f"from {space.ref('window_lulls')}", is_first=False)
            space.view("answers/5_encounters/offshore_pieces")
            pieces = "offshore_pieces"
        space.table("answers/5_encounters/filed_pieces", {"pieces": pieces}, **values)
        space.view("answers/5_encounters/contacts", **values)
        found = space.sql("answers/5_encounters/meetings", is_hourly=True, **values)
        space.extend("meetings", f"by name {found}", is_first=False)
