"""The timeline's steps on one bucket, in order. Its SQL is in sql/timeline/.

A bucket starts with the relations `positions` and `files`. One that `is_resumed` has each vessel's
later reports only, and `resumptions` with what the last build knew (pipeline/redraw.py).
"""

import math
from collections import Counter

import numpy as np

from aisduck.engine.arrays import Integers, fetch, lend
from aisduck.engine.connection import load_spatial
from aisduck.engine.space import Space
from aisduck.timeline.handovers import Handovers
from aisduck.timeline.judge import decide, line_up
from aisduck.timeline.linking import Linker, linker
from aisduck.timeline.sittings import make_calendar

JUDGED = (
    *("exceptions", "judge_tally", "shared_vessels", "way", "believed_companions", "silences"),
    *("spells", "stays", "halts", "handovers", "sittings", "partings"),
)
DIVIDED = ("periods", "seams")
DRAWN = ("timeline", "stops", "voyages")


def judge(bucket: Space, *, has_coarse_fixes: bool, is_resumed: bool = False) -> Counter[str]:
    """Judge the reports and find the stays. Leaves the tables in `JUDGED`."""
    define_reports(bucket, has_coarse_fixes=has_coarse_fixes)
    judge_heard(bucket, is_resumed=is_resumed)
    bucket.drop(*["heard"] * bucket.is_presorted)
    return Counter()


def judge_heard(bucket: Space, *, is_resumed: bool = False) -> None:
    """As `judge`, given `heard` and `echoes`."""
    link = linker(bucket)
    _find_series(bucket, link, is_resumed)
    _find_ships(bucket, link, is_resumed)
    _find_stays(bucket, link, is_resumed)
    link.free()
    # Even a small table holds memory that cannot spill, and there may be many buckets.
    bucket.drop("days", "calendar", "false_zeros", "habits", "offsets", "spikes", "ship_ends")
    bucket.drop("halted", "absences")
    bucket.drop("stamps", "companions", "repeats", "placed_runs", "derived", "verdicts", "kinks")
    bucket.drop("paces", "rests", "spell_starts", "excursions", "chains", "drifts")


def _find_series(bucket: Space, link: Linker, is_resumed: bool) -> None:
    bucket.table("timeline/1_reports/days")
    make_calendar(bucket, _resumed(bucket, "days", "own_days", is_resumed))
    bucket.table("timeline/1_reports/stamps")
    link.by_vessel()
    bucket.tables("timeline/1_reports", "companions", "repeats", "false_zeros")
    line_up(bucket)
    link.by_series()


def _find_ships(bucket: Space, link: Linker, is_resumed: bool) -> None:
    bucket.tables("timeline/2_judge", "habits", "derived")
    link.define_motion()
    decide(bucket, Handovers(bucket, "resumed_handovers" if is_resumed else None), link.notable)
    link.by_ship()
    bucket.table("timeline/2_judge/offsets", link.notable)
    if _may_lack_velocities(bucket):
        bucket.table("timeline/2_judge/kinks")
    else:
        _none(bucket, "kinks", "offsets", "*")
    bucket.table("timeline/2_judge/spikes")
    if is_resumed:
        bucket.table("plumbing/resume/known_spikes", name="spikes")
    bucket.tables("timeline/2_judge", "exceptions", "judge_tally")
    bucket.tables("timeline/2_judge", "shared_vessels", "believed_companions")
    link.without_spikes()
    bucket.table("timeline/2_judge/way")
    if bucket.settings.bbox:
        bucket.table("timeline/2_judge/absences")
    else:
        _none(bucket, "absences", "way", "mmsi, ship_no, row_no")
    for step in ("ship_ends", "silences"):
        bucket.table(f"timeline/2_judge/{step}", link.notable)


def _find_stays(bucket: Space, link: Linker, is_resumed: bool) -> None:
    if _may_lack_velocities(bucket):
        bucket.table("timeline/3_stays/paces")
    else:
        _none(bucket, "paces", "way", "mmsi, ship_no, row_no, null::double as speed_kn")
    link.define_paced()
    bucket.table("timeline/3_stays/rests", link.notable)
    bucket.tables("timeline/3_stays", "spell_starts", "spells", "excursions", "chains", "drifts")
    bucket.view("timeline/3_stays/settled")
    bucket.tables("timeline/3_stays", "stays", "halted")
    inputs = {"halted": _resumed(bucket, "halted", "all_halted", is_resumed)}
    inputs["believed"] = _resumed(bucket, "believed", "own_legs", is_resumed)
    bucket.table("timeline/3_stays/halts", inputs)
    bucket.table("plumbing/seams/sittings")
    bucket.table("plumbing/seams/partings", link.notable)


def _may_lack_velocities(bucket: Space) -> bool:
    return not bucket.is_presorted or bucket.count("derived") > 0


def _none(bucket: Space, name: str, source: str, columns: str) -> None:
    """Make the table of a step that could find nothing. Even planning one takes time."""
    bucket.define("table", name, f"select {columns} from {bucket.ref(source)} limit 0")


def _resumed(bucket: Space, name: str, instead: str, is_resumed: bool) -> str:
    """The relation to read as `name`."""
    if is_resumed:
        bucket.view(f"plumbing/resume/{instead}")
    return instead if is_resumed else name


def define_reports(space: Space, positions: str = "positions", *, has_coarse_fixes: bool) -> None:
    """Define `echoes`: every position, with the reasons against it that need no judge."""
    inputs = {
        "positions": positions,
        "coarse_fixes": "marked_positions",
        "speeds": "marked_positions",
    }
    space.view(
        "method/1_filter/coarse_fixes",
        inputs,
        name="marked_positions",
        has_coarse_fixes=has_coarse_fixes,
    )
    space.view("timeline/1_reports/unhurried")
    space.view("method/1_filter/screened_positions", {"speeds": "unhurried"}, name="screened")
    (space.table if space.is_presorted else space.view)("timeline/1_reports/heard")
    space.view("timeline/1_reports/echoes")


def calling_places(space: Space, halts: str) -> Integers:
    """Where short stays count: the one thing that a ship's timeline learns from other ships."""
    if space.settings.is_given("stop_duration"):
        return np.empty(0, np.int64)
    query = space.sql("timeline/3_stays/calling_places", {"halts": halts})
    return fetch(space.con, query)["cube_no"]


def divide(bucket: Space, calls: Integers, *, is_resumed: bool = False) -> Counter[str]:
    """Make the tables in `DIVIDED`, given the `calling_places` of all buckets. Uses up `spells`."""
    with lend(bucket.con, "calls", {"cube_no": calls}):
        bucket.tables("timeline/4_periods", "periods")
    bucket.tables("plumbing/seams", "seams")
    if is_resumed:
        bucket.table("plumbing/resume/torn")
        bucket.table("plumbing/resume/spliced_periods", name="periods")
        bucket.table("plumbing/resume/spliced_seams", name="seams")
    bucket.drop("spells", "partings")
    return Counter()


def draw(bucket: Space) -> Counter[str]:
    """Make the tables in `DRAWN`, from `periods` and `track_points`. It uses up `way`."""
    load_spatial(bucket.con)
    bucket.view("timeline/4_periods/ownership")
    bucket.tables("timeline/4_periods", "passages", "described", "stops", "sailings")
    bucket.view("timeline/views/voyage_points", {"voyages": "sailings"})
    bucket.tables("timeline/4_periods", "voyages")
    # Lists cannot spill to disk, so an outsized vessel is done in slices.
    n_slices = max(math.ceil(bucket.count("way") / bucket.max_rows), 1)
    inputs = {"points": "vertices", "track_legs": "vertices", "crossing_lines": "parted_lines"}
    for part in range(n_slices):
        bucket.view("timeline/4_periods/vertices", n_slices=n_slices, slice=part)
        bucket.table("method/7_tracks/crossing_lines", inputs, name="parted_lines")
        bucket.view("plumbing/drawn_lines", inputs, name="period_lines")
        rows = bucket.sql("timeline/4_periods/timeline", slice=part)
        bucket.extend("timeline", rows, is_first=part == 0)
    bucket.drop("way", "stays", "believed_companions")
    bucket.drop("parted_lines", "passages", "described", "sailings")
    return Counter()


def define_views(space: Space) -> None:
    """Define the public views that rest on the stored timeline."""
    space.view("timeline/views/built_positions")
    define_reports(space, "built_positions", has_coarse_fixes=True)
    space.view("timeline/4_periods/ownership", {"periods": "timeline"})
    for name in ("judged_positions", "timeline_points", "voyage_points", "source_traits"):
        space.view(f"timeline/views/{name}")
