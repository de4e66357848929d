"""Drops vertices so that a ship stays near where it was at every instant.

This is Douglas-Peucker with the distance taken at equal times (Meratnia & de By, 2004). Shape
alone would not do, as the page cuts lines at a time and shares their hours among cells.
"""

import numpy as np

from aisduck.engine.arrays import Flags, Floats, changes, run_ends

_RADIUS_M = 6371e3
_TOLERANCES_M = [step * 10**power for power in range(8) for step in (1, 2, 5)]
# Bounds the number of rounds on a line that goes in circles.
_LONGEST_RUN = 1024
_SLICE = 16 * _LONGEST_RUN


def simplify(
    starts: Flags, time_s: Floats, lon: Floats, lat: Floats, most: int
) -> tuple[Flags, int]:
    """The vertices to keep, `most` or fewer if that can be, and the greatest error in metres."""
    if len(starts) <= most:
        return np.ones(len(starts), bool), 0
    worth = np.empty(len(starts))
    # Each slice ends at the first vertex of the next, which is kept in both.
    for first in range(0, len(starts), _SLICE):
        own = slice(first, first + _SLICE + 1)
        worth[own] = _worth(starts[own], time_s[own], lon[own], lat[own])
    most = max(most, int(np.isinf(worth).sum()))
    metres = next(m for m in _TOLERANCES_M if (worth > m).sum() <= most)
    return worth > metres, metres


def _worth(starts: Flags, time_s: Floats, lon: Floats, lat: Floats) -> Floats:
    """For each vertex, the tolerance in metres from which on it can go."""
    # In Mercator, where the page's lines are straight.
    north = np.radians(lat.clip(-85.05, 85.05))
    x, y, scale = np.unwrap(np.radians(lon)), np.arctanh(np.sin(north)), _RADIUS_M * np.cos(north)
    is_fixed = starts | run_ends(starts)
    is_fixed[::_LONGEST_RUN] = is_fixed[-1] = True
    worth = np.where(is_fixed, np.inf, 0.0)
    fixed, open_ = np.flatnonzero(is_fixed), np.flatnonzero(~is_fixed)
    after = np.searchsorted(fixed, open_)
    left, right = fixed[after - 1], fixed[after]
    while len(open_):
        share = (time_s[open_] - time_s[left]) / np.maximum(time_s[right] - time_s[left], 1e-9)
        east, up = (v[left] + share * (v[right] - v[left]) - v[open_] for v in (x, y))
        error = np.hypot(east, up) * scale[open_]
        is_first = changes(left)
        firsts, run = np.flatnonzero(is_first), is_first.cumsum() - 1
        worst = np.maximum.reduceat(error, firsts)
        cut = np.maximum.reduceat(np.where(error == worst[run], open_, -1), firsts)
        # No vertex outlasts those that bound it.
        worth[cut] = np.minimum(worst, np.minimum(worth[left[firsts]], worth[right[firsts]]))
        cut, is_open = cut[run], (worst[run] > _TOLERANCES_M[0]) & (open_ != cut[run])
        left, right = np.where(open_ > cut, cut, left), np.where(open_ < cut, cut, right)
        open_, left, right = open_[is_open], left[is_open], right[is_open]
    return worth
