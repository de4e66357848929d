"""Divides each vessel's days into sittings: runs of whole UTC days that are judged together.

The judge learns a vessel's habits anew in each. So later data leaves earlier verdicts alone.
"""

from itertools import groupby

import numpy as np

from aisduck.engine.arrays import fetch, lend
from aisduck.engine.space import Space

# A sitting has reports in at least so many different minutes, unless it is the vessel's only one.
SITTING_MINUTES = 360


def make_calendar(bucket: Space, days: str) -> None:
    """Make `calendar` from a relation like sql/timeline/1_reports/days.sql."""
    found = fetch(
        bucket.con,
        f"select mmsi, day_no, n_minutes from {bucket.ref(days)} qualify sum(n_minutes) "
        f"over (partition by mmsi) >= {2 * SITTING_MINUTES} order by mmsi, day_no",
    )
    first, rows = 0, []
    for _, own in groupby(found["mmsi"].tolist()):
        n_days = len(list(own))
        rows += [first + n for n in openings(found["n_minutes"][first : first + n_days].tolist())]
        first += n_days
    chosen = np.array(rows, np.int64)
    with lend(bucket.con, "openings", {name: found[name][chosen] for name in ("mmsi", "day_no")}):
        bucket.table("timeline/1_reports/calendar", {"days": days})


def openings(minutes: list[int]) -> list[int]:
    """Which of a vessel's days begin a further sitting, given the minutes heard in each."""
    found, so_far, left = [], 0, sum(minutes)
    for n, heard in enumerate(minutes):
        if min(so_far, left) >= SITTING_MINUTES:
            found.append(n)
            so_far = 0
        so_far, left = so_far + heard, left - heard
    return found
