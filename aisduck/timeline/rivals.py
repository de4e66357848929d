"""Decides which strands are ships, and not chains of false reports."""

import numpy as np

from aisduck.engine.arrays import Flags, Integers, changes
from aisduck.timeline.segments import Segments
from aisduck.timeline.verdicts import MINOR_SHARE, PROOF_REPORTS, SOUND_REPORTS

# Two ships must be heard by turns this often, from places this many tolerances apart.
_FEWEST_TURNS, _APART = 3, 5.0
_LATEST_ECHO_S = 90.0


def find_ships(segments: Segments, strand: Integers) -> tuple[Flags, Flags]:
    """For each segment: whether its strand is a ship, and whether it is heard among another's.

    A long strand is no ship if it only shadows a longer one: a few false positions that keep the
    ship's own course and speed, or its own reports stamped late.
    """
    n = len(segments)
    size = np.bincount(strand, segments.size, n)
    last = np.zeros(n, np.int64)
    np.maximum.at(last, strand, np.arange(n))
    earlier, later = _turns(strand, size[strand] >= SOUND_REPORTS, last)
    one, other = np.sort([strand[earlier], strand[later]], axis=0)
    lesser, greater = np.where(size[one] < size[other], [one, other], [other, one])
    judged = _thinned(lesser)
    earlier, later, lesser, greater = (turns[judged] for turns in (earlier, later, lesser, greater))

    links = segments.links(earlier, later)
    speed = links.speed_m_s
    alike = (speed > 0) & (links.change_m_s <= 0.2 + 0.05 * speed + 0.01 * links.step_s)
    in_line = alike & (links.sideways_m <= links.tolerance_m + links.miss_m / 20)
    # A ship in convoy is in the wake too, but its own seconds show that its stamps are not late.
    in_wake = in_line & (links.miss_m <= _LATEST_ECHO_S * speed) & (links.is_equally_late == 0)
    # A poor clock makes one ship seem to leap ahead or to dawdle, but never to go back.
    apart = (links.surprise > _APART) & ~in_wake & ~(in_line & (links.is_ahead == 1))
    # A false position has more of the ship's velocity than of the last false position's.
    own = segments.links(*_own_links(strand, earlier, later, lesser))
    copies = alike | (links.change_m_s < own.change_m_s)
    copies &= size[lesser] < MINOR_SHARE * size[greater]

    n_turns = np.maximum(np.bincount(lesser, minlength=n), 1)
    n_copies, n_in_wake, n_apart = (np.bincount(lesser, f, n) for f in (copies, in_wake, apart))
    heard = segments.size.cumsum()
    share = size / np.maximum(heard[last] - heard + segments.size, 1)
    is_shadow = (n_in_wake > 0.8 * n_turns) | (share < MINOR_SHARE * (n_copies / n_turns) ** 2)
    # A few short runs of false positions sometimes happen to fit each other.
    is_copy = n_copies >= n_turns * np.where(size <= PROOF_REPORTS, 0.5, 0.75)
    is_shadow |= (size <= 15) & (is_copy | (share < 0.1))
    is_ship = (size >= SOUND_REPORTS) & ~is_shadow
    is_rival = (size >= PROOF_REPORTS) & (n_apart >= np.maximum(_FEWEST_TURNS, n_turns / 3))
    return is_ship[strand], (is_ship & is_rival)[strand]


def _thinned(owner: Integers) -> Integers:
    """A few hundred of each strand's turns, evenly spread: enough to judge it by."""
    order = np.argsort(owner, kind="stable")
    owner = owner[order]
    rank = np.arange(len(owner)) - np.searchsorted(owner, owner)
    # An odd stride takes turns to the strand and from it alike.
    stride = np.bincount(owner)[owner] // 400 * 2 + 1
    return np.asarray(order[rank % stride == 0])


def _own_links(
    strand: Integers, earlier: Integers, later: Integers, lesser: Integers
) -> tuple[Integers, Integers]:
    """For each turn, the lesser strand's own link across it. At its ends, the turn itself."""
    order = np.argsort(strand, kind="stable")
    before, after = np.empty((2, len(strand)), np.int64)
    before[order], after[order] = np.roll(order, 1), np.roll(order, -1)
    begins = np.where(strand[later] == lesser, before[later], earlier)
    ends = np.where(strand[later] == lesser, later, after[earlier])
    exists = (strand[begins] == strand[ends]) & (begins < ends)
    return np.where(exists, begins, earlier), np.where(exists, ends, later)


def _turns(strand: Integers, is_long: Flags, last: Integers) -> tuple[Integers, Integers]:
    """The segments on both sides of each change between two long strands that overlap in time."""
    long = np.flatnonzero(is_long)
    turn = np.flatnonzero(changes(strand[long]))[1:]
    earlier, later = long[turn - 1], long[turn]
    overlap = (last[strand[earlier]] > later) | (strand[later] < earlier)
    return earlier[overlap], later[overlap]
