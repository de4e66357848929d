"""Sorts the reports of an MMSI that is heard far apart by area, so that each is judged alone."""

import math
from collections.abc import Iterable
from itertools import chain, islice, product

import numpy as np

from aisduck.engine.arrays import Columns, Flags, Integers, changes
from aisduck.timeline.globe import KNOT, metres
from aisduck.timeline.verdicts import MINOR_SHARE, PROOF_REPORTS

# Seconds since 1970, latitude and longitude.
_Place = tuple[float, float, float]

# Further than a receiver hears, so further than a ship's false positions mostly lie.
FAR_M = 40_000.0
# An area follows a silent ship for this long, at this speed.
_FOLLOWED_S, _FOLLOWING_M_S = 3 * 3600.0, 50 * KNOT
# How many of the areas last heard are tried, for a run in waters where no area has been yet.
_MOST_TRIED = 64


def series_of(runs: Columns) -> Integers:
    """A number for each run, from 0: the same for the runs of one vessel, chunk and area.

    `runs` is sql/timeline/1_reports/runs.sql. A run joins the nearest area that was in reach.
    """
    starts_chunk = changes(runs["mmsi"]) | changes(runs["chunk_no"])
    places = ("start_s", "start_lat", "start_lon", "end_s", "end_lat", "end_lon")
    series, n_series = [], 0
    # Where each area was last heard, the latest last; and the last one in each square degree.
    heard: dict[int, _Place] = {}
    squares: dict[tuple[int, int], int] = {}
    for is_first, start_s, lat, lon, end_s, end_lat, end_lon in zip(
        starts_chunk.tolist(), *(runs[name].tolist() for name in places), strict=True
    ):
        if is_first:
            heard, squares = {}, {}
        around = product(*(range(round(x) - 1, round(x) + 2) for x in (lat, lon)))
        near = sorted({squares[square] for square in around if square in squares})
        own = _nearest(heard, near, (start_s, lat, lon), FAR_M)
        if own is None:
            tried = chain(near, islice(reversed(heard), _MOST_TRIED))
            own = _nearest(heard, tried, (start_s, lat, lon), math.inf)
        if own is None:
            own, n_series = n_series, n_series + 1
        heard.pop(own, None)
        heard[own] = end_s, end_lat, end_lon
        squares[round(end_lat), round(end_lon)] = own
        series.append(own)
    return np.array(series, np.int64)


def _nearest(
    heard: dict[int, _Place], areas: Iterable[int], place: _Place, within_m: float
) -> int | None:
    found = None
    for area in areas:
        last_s, last_lat, last_lon = heard[area]
        apart = metres(last_lat, last_lon, *place[1:])
        reach = FAR_M + min(place[0] - last_s, _FOLLOWED_S) * _FOLLOWING_M_S
        if apart < min(within_m, reach):
            found, within_m = area, apart
    return found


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
    # A long run that the ship is not heard beside may be the ship itself, before the garbling.
    is_suspect = runs["n_fixes"] < PROOF_REPORTS
    is_suspect[turn[is_copied]] = is_suspect[turn[is_copied] - 1] = True
    return np.asarray((n_copied >= np.maximum(0.75 * n_turns, 3))[series] & is_suspect)
