"""Links each segment to the one that fits it best, which tells ships with one MMSI apart."""

import itertools
from collections.abc import Callable

import numpy as np

from aisduck.engine.arrays import Flags, Floats, Integers
from aisduck.timeline.segments import Links, Segments

# Which links may be made, given the longest step that counts as a reporting interval.
Rule = Callable[[Links, Floats], Flags]

# How many loose segments ahead are tried: a few, then enough for an MMSI that a crowd uses.
_WIDTHS = (4, 40)
_CANDIDATES_AT_ONCE = 200_000
_MAX_ROUNDS = 8


def swerve(links: Links) -> Floats:
    """The change of velocity, in multiples of what is usual over such a step."""
    speed = links.speed_m_s
    return links.change_m_s / (0.2 + 0.03 * speed + links.step_s * 0.002 * (3 + speed))


def sure(links: Links, interval_s: Floats) -> Flags:
    """The ship was heard again soon, where dead reckoning puts it."""
    # A yacht in a swell reports courses that differ by tens of degrees.
    is_steady = (swerve(links) <= 4) | (links.change_m_s <= 0.7 * links.speed_m_s)
    has_time_to_turn = (links.step_s >= 12) & (links.step_s <= interval_s / 3)
    return (links.surprise <= 2.5) & (is_steady | has_time_to_turn) & (links.step_s <= interval_s)


def likely(links: Links, interval_s: Floats) -> Flags:
    """The ship manoeuvred, or came out of a silence where it was heading."""
    is_steady = links.change_m_s <= 0.2 + 0.3 * links.speed_m_s
    is_soon = links.step_s <= interval_s / 3
    return (
        is_soon & (links.surprise <= 8) & (links.miss_m <= 100 + links.step_s * links.speed_m_s)
    ) | (is_steady & (links.surprise <= np.where(links.step_s <= interval_s, 4, 2)))


def link_cost(links: Links) -> Floats:
    """Minus the log-likelihood that both reports are one ship's."""
    speed = links.speed_m_s
    # Clock errors move a report along its course only. Where two ships meet, it is the sideways
    # miss and the velocity that tell them apart.
    misfits = (
        links.surprise,
        2 * links.sideways_m / links.tolerance_m,
        links.change_m_s / (0.03 + 0.004 * speed**2 + links.step_s * 0.002 * (3 + speed)),
    )
    return np.asarray(2 * (np.log(links.tolerance_m) + sum(np.log1p(m**2) for m in misfits)))


def link(segments: Segments, *rules: Rule) -> Integers:
    """Each segment's strand, named by its first segment.

    Two segments are linked when each is the other's best choice. A later rule can only join what
    the earlier ones leave over.
    """
    n = len(segments)
    before = np.arange(n)
    has_next = np.zeros(n, bool)
    for rule, width in itertools.product(rules, _WIDTHS):
        for _ in range(_MAX_ROUNDS):
            heads, tails = np.flatnonzero(before == np.arange(n)), np.flatnonzero(~has_next)
            batches = np.array_split(tails, 1 + len(tails) * width // _CANDIDATES_AT_ONCE)
            found = [_proposals(segments, batch, heads, rule, width) for batch in batches]
            earlier, later, cost = map(np.concatenate, zip(*found, strict=True))
            agreed = _cheapest(earlier, cost, n) & _cheapest(later, cost, n)
            if not agreed.any():
                break
            before[later[agreed]] = earlier[agreed]
            has_next[earlier[agreed]] = True
    while not np.array_equal(before, further := before[before]):
        before = further
    return before


def _proposals(
    segments: Segments, tails: Integers, heads: Integers, rule: Rule, width: int
) -> tuple[Integers, Integers, Floats]:
    """The allowed links from each loose tail to the next `width` loose heads, with their costs."""
    place = np.searchsorted(heads, tails, side="right")[:, None] + np.arange(width)
    later = heads[np.minimum(place, len(heads) - 1)]
    earlier = np.broadcast_to(tails[:, None], later.shape)
    tried = (place < len(heads)) & segments.in_reach(tails[:, None], later)
    links = segments.links(earlier[tried], later[tried])
    fits = np.zeros_like(tried)
    fits[tried] = allowed = rule(links, segments.interval_s[later[tried]])
    # Leaping over a segment that fits would orphan it, and far ahead a better fit is often chance.
    leap_cost = np.interp(links.step_s[allowed], (12, 40), (4, 10))
    leaps = fits.cumsum(axis=1)[fits] - 1
    return earlier[fits], later[fits], link_cost(links)[allowed] + leap_cost * leaps


def _cheapest(owner: Integers, cost: Floats, n_owners: int) -> Flags:
    """Marks each owner's cheapest proposal; of equals, the first."""
    lowest = np.full(n_owners, np.inf)
    np.minimum.at(lowest, owner, cost)
    equals = np.flatnonzero(cost == lowest[owner])
    first = np.full(n_owners, len(cost))
    np.minimum.at(first, owner[equals], equals)
    return np.asarray(first[owner] == np.arange(len(cost)))
