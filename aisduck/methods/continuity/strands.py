"""Tells apart the ships that share an MMSI, by linking each segment to the one that fits it best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aisduck.arrays import Flags, Floats, Integers, changes
from aisduck.methods.continuity.segments import Segments

# A strand with fewer reports is no proof of a ship.
MIN_SHIP_REPORTS = 8
_MAX_ROUNDS = 8


class Level(NamedTuple):
    """What a link may ask for."""

    surprise: float
    candidates: int  # How many unlinked segments ahead are tried


def link(segments: Segments, levels: Sequence[Level]) -> Integers:
    """Each segment's strand, named by its first segment.

    Two segments are linked when each is the other's best choice. Sure links come first, so that
    a doubtful one can only join what they leave over.
    """
    before = np.arange(len(segments))
    has_next = np.zeros(len(segments), bool)
    for level in levels:
        for _ in range(_MAX_ROUNDS):
            heads = np.flatnonzero(before == np.arange(len(segments)))
            earlier, later, cost = _proposals(segments, np.flatnonzero(~has_next), heads, level)
            agreed = _cheapest(earlier, cost, len(segments)) & _cheapest(later, cost, len(segments))
            if not agreed.any():
                break
            before[later[agreed]] = earlier[agreed]
            has_next[earlier[agreed]] = True
    while not np.array_equal(before, further := before[before]):
        before = further
    return before


def _proposals(
    segments: Segments, tails: Integers, heads: Integers, level: Level
) -> tuple[Integers, Integers, Floats]:
    place = np.searchsorted(heads, tails, side="right")[:, None] + np.arange(level.candidates)
    later = heads[np.minimum(place, len(heads) - 1)]
    earlier = np.broadcast_to(tails[:, None], later.shape)
    tried = (place < len(heads)) & segments.in_earshot(earlier, later)
    links = segments.links(earlier[tried], later[tried])
    # Where two ships meet, their positions agree and only their velocities tell them apart.
    swerve = links.change_m_s / (0.2 + links.step_s * 0.01 * (1 + links.speed_m_s / 5))
    fits = np.zeros_like(tried)
    fits[tried] = passes = (links.surprise <= level.surprise) & (swerve <= 2 * level.surprise)
    cost = (
        2 * np.log1p(4 * links.surprise**2)
        + 2 * np.log(links.tolerance_m)
        + 2 * np.log1p(swerve**2)
    )[passes]
    # Leaping over a segment that fits would orphan it.
    return earlier[fits], later[fits], cost + 1.0 * fits.cumsum(axis=1)[fits]


def _cheapest(owner: Integers, cost: Floats, n_owners: int) -> Flags:
    """Marks each owner's cheapest proposal; of equals, the first."""
    lowest = np.full(n_owners, np.inf)
    np.minimum.at(lowest, owner, cost)
    equals = np.flatnonzero(cost == lowest[owner])
    first = np.full(n_owners, len(cost))
    np.minimum.at(first, owner[equals], equals)
    return np.asarray(first[owner] == np.arange(len(cost)))


def ships(segments: Segments, strand: Integers) -> tuple[Flags, Flags]:
    """For each segment: whether its strand is a ship, and whether it is heard among another's.

    A long strand is no ship if it only shadows a longer one: false positions that keep the
    ship's own course and speed, or its own reports stamped late.
    """
    n = len(segments)
    size = np.bincount(strand, segments.size, n)
    long = np.flatnonzero(size[strand] >= MIN_SHIP_REPORTS)
    last = np.zeros(n, np.int64)
    np.maximum.at(last, strand, np.arange(n))
    turn = np.flatnonzero(changes(strand[long]))[1:]
    earlier, later = long[turn - 1], long[turn]
    overlap = (last[strand[earlier]] > later) | (strand[later] < earlier)
    earlier, later = earlier[overlap], later[overlap]
    lesser = np.where(size[strand[earlier]] < size[strand[later]], strand[earlier], strand[later])
    lesser = np.where(
        size[strand[earlier]] == size[strand[later]],
        np.maximum(strand[earlier], strand[later]),
        lesser,
    )

    links = segments.links(earlier, later)
    alike = links.change_m_s <= 0.2 + 0.05 * links.speed_m_s + 0.01 * links.step_s
    in_wake = (
        alike
        & (links.miss_m <= 120 * links.speed_m_s)
        & (links.sideways_m <= links.tolerance_m + links.miss_m / 20)
    )
    turns = np.bincount(lesser, minlength=n)
    alike_share, wake_share = (
        np.bincount(lesser, flags, n) / np.maximum(turns, 1) for flags in (alike, in_wake)
    )
    heard = segments.size.cumsum()
    share = size / np.maximum(heard[last] - heard + segments.size, 1)
    is_shadow = (wake_share > 0.6) | (share < 0.3 * alike_share**2)
    is_ship = (size >= MIN_SHIP_REPORTS) & ~is_shadow
    return is_ship[strand], (is_ship & (turns >= 3))[strand]
