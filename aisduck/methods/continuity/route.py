"""Finds the one ship's likeliest way through its segments, and so the false positions."""

import math

import numpy as np

from aisduck.arrays import Flags, Floats, Integers, run_ends
from aisduck.methods.continuity.segments import Segments

# A leg that misses by more tolerances than this is one that the ship could not have made.
JUMP = 25.0
# After a silence longer than any reporting interval, the ship must be near where it was heading.
_SILENCE_S, _AFTER_SILENCE = 360.0, 4.0
# The most reports that one leg passes over, and that are dropped at either end of a spell.
_MOST_SKIPPED, _MOST_TRIMMED = 12, 3
_DROP_RUN, _DROP_REPORT = 2.0, 0.8


def _leg_cost(surprise: Floats) -> Floats:
    """Minus the log-likelihood of a miss. Its tail is heavy, because ships do manoeuvre."""
    return 1.5 * np.log1p(np.minimum(surprise, JUMP) ** 2 / 3)


def _drop_cost(n_reports: Integers) -> Floats:
    return np.where(n_reports > 0, _DROP_RUN + _DROP_REPORT * n_reports, 0.0)


def likeliest(segments: Segments) -> Flags:
    """Which segments to keep: the shortest path, where legs cost by surprise and drops by count."""
    n = len(segments)
    spell = segments.starts_spell.cumsum() - 1
    through = segments.size.cumsum()
    before = through - segments.size
    leading = before - before[segments.starts_spell][spell]
    trailing = through[run_ends(segments.starts_spell)][spell] - through

    later, back = np.divmod(np.arange(n * (_MOST_SKIPPED + 1)), _MOST_SKIPPED + 1)
    earlier = later - back - 1
    skipped = before[later] - through[earlier]
    tried = (earlier >= 0) & (spell[earlier] == spell[later]) & (skipped <= _MOST_SKIPPED)
    earlier, later, skipped = earlier[tried], later[tried], skipped[tried]
    # A leg counts for those it replaces, or a ship with a bad compass would be thinned out.
    leg = _leg_cost(segments.links(earlier, later).surprise) * np.minimum(1 + skipped, 3)
    cost = np.minimum(leg, _leg_cost(np.array(JUMP)) * (1 + (skipped > 0) / 2)) + _drop_cost(
        skipped
    )

    best = np.where(leading <= _MOST_TRIMMED, _drop_cost(leading), math.inf).tolist()
    came_from = [-1] * n
    for i, j, step in zip(earlier.tolist(), later.tolist(), cost.tolist(), strict=True):
        if best[i] + step < best[j]:
            best[j] = best[i] + step
            came_from[j] = i

    total = np.where(trailing <= _MOST_TRIMMED, best + _drop_cost(trailing), math.inf)
    kept = [False] * n
    for i in np.lexsort((total, spell))[segments.starts_spell].tolist():
        while i >= 0:
            kept[i] = True
            i = came_from[i]
    return np.array(kept, bool)


def breaks(route: Segments) -> tuple[Flags, Flags]:
    """Whether the route is cut before each segment: by a silence, and by a jump."""
    later = np.flatnonzero(~route.starts_spell)
    links = route.links(later - 1, later)
    is_silence, is_jump = route.starts_spell.copy(), np.zeros(len(route), bool)
    is_jump[later] = links.surprise > JUMP
    is_silence[later] = (links.step_s > _SILENCE_S) & (links.surprise > _AFTER_SILENCE)
    return is_silence & ~is_jump, is_jump
