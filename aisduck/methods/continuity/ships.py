"""Decides which strands are ships, and not chains of false reports."""

import numpy as np

from aisduck.arrays import Flags, Integers, changes
from aisduck.methods.continuity.segments import Segments

# A strand with fewer reports is no proof of a ship.
_FEWEST_REPORTS = 6
# Two ships must be heard by turns this often, from places too far apart for one of them.
_FEWEST_TURNS, _APART = 3, 10.0


def find_ships(segments: Segments, strand: Integers) -> tuple[Flags, Flags]:
    """For each segment: whether its strand is a ship, and whether it is heard among another's.

    A long strand is no ship if it only shadows a longer one: a few false positions that keep the
    ship's own course and speed, or its own reports stamped late.
    """
    n = len(segments)
    size = np.bincount(strand, segments.size, n)
    last = np.zeros(n, np.int64)
    np.maximum.at(last, strand, np.arange(n))
    earlier, later = _turns(strand, size[strand] >= _FEWEST_REPORTS, last)
    one, other = np.sort([strand[earlier], strand[later]], axis=0)
    lesser = np.where(size[one] < size[other], one, other)

    links = segments.links(earlier, later)
    alike = links.change_m_s <= 0.2 + 0.05 * links.speed_m_s + 0.01 * links.step_s
    in_wake = (
        alike
        & (links.miss_m <= 90 * links.speed_m_s)
        & (links.sideways_m <= links.tolerance_m + links.miss_m / 20)
    )
    n_turns = np.maximum(np.bincount(lesser, minlength=n), 1)
    n_alike, n_in_wake, n_apart = (
        np.bincount(lesser, flags, n) for flags in (alike, in_wake, links.surprise > _APART)
    )
    heard = segments.size.cumsum()
    share = size / np.maximum(heard[last] - heard + segments.size, 1)
    is_shadow = (n_in_wake / n_turns > 0.8) | (share < 0.3 * (n_alike / n_turns) ** 2)
    is_ship = (size >= _FEWEST_REPORTS) & ~is_shadow
    return is_ship[strand], (is_ship & (n_apart >= _FEWEST_TURNS))[strand]


def _turns(strand: Integers, is_long: Flags, last: Integers) -> tuple[Integers, Integers]:
    """The segments on both sides of each change between two long strands that overlap in time."""
    long = np.flatnonzero(is_long)
    turn = np.flatnonzero(changes(strand[long]))[1:]
    earlier, later = long[turn - 1], long[turn]
    overlap = (last[strand[earlier]] > later) | (strand[later] < earlier)
    return earlier[overlap], later[overlap]
