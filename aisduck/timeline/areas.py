"""Sorts the reports of an MMSI that is heard far apart by area, so that each is judged alone."""

import numpy as np

from aisduck.engine.arrays import Columns, Flags, Integers, changes
from aisduck.timeline.globe import KNOT, metres
from aisduck.timeline.verdicts import MINOR_SHARE

# Further than a receiver hears, so further than a ship's false positions mostly lie.
FAR_M = 40_000.0
# An area follows a silent ship for this long, at this speed.
_FOLLOWED_S, _FOLLOWING_M_S = 6 * 3600.0, 25 * KNOT
_MOST_OPEN = 64


def series_of(runs: Columns) -> Integers:
    """A number for each run, from 0: the same for the runs of one vessel, chunk and area.

    `runs` is sql/timeline/1_reports/runs.sql. A run joins the nearest area that was in reach.
    """
    starts_chunk = changes(runs["mmsi"]) | changes(runs["chunk_no"])
    places = ("start_s", "start_lat", "start_lon", "end_s", "end_lat", "end_lon")
    series, n_series = [], 0
    # Where each area was last heard, the latest last.
    heard: dict[int, tuple[float, float, float]] = {}
    for is_first, start_s, lat, lon, end_s, end_lat, end_lon in zip(
        starts_chunk.tolist(), *(runs[name].tolist() for name in places), strict=True
    ):
        if is_first:
            heard.clear()
        own, nearest = n_series, float("inf")
        for area, (last_s, last_lat, last_lon) in heard.items():
            apart = metres(last_lat, last_lon, lat, lon)
            reach = FAR_M + min(start_s - last_s, _FOLLOWED_S) * _FOLLOWING_M_S
            if apart <= reach and apart < nearest:
                own, nearest = area, apart
        n_series += own == n_series
        heard.pop(own, None)
        heard[own] = end_s, end_lat, end_lon
        if len(heard) > _MOST_OPEN:
            del heard[next(iter(heard))]
        series.append(own)
    return np.array(series, np.int64)


def copies(runs: Columns) -> Flags:
    """The runs of a small area that sails just as a larger one does: one ship's garbled reports."""
    series = runs["series"] - runs["series"].min(initial=2**62)
    size = np.bincount(series, runs["n_fixes"])
    follows = ~(changes(runs["mmsi"]) | changes(runs["chunk_no"]))
    turn = np.flatnonzero(follows & runs["is_comparable"])
    one, other = series[turn - 1], series[turn]
    lesser, greater = np.where(size[one] < size[other], [one, other], [other, one])
    is_copied = runs["is_alike"][turn] & (size[lesser] < MINOR_SHARE * size[greater])
    n_turns, n_copied = (np.bincount(lesser, w, len(size)) for w in (None, is_copied))
    return np.asarray((n_copied >= np.maximum(0.75 * n_turns, 3))[series])
