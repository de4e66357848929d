"""Finds the one ship's likeliest way through its segments, and so the false positions."""

import math

import numpy as np

from aisduck.engine.arrays import Flags, Floats, Integers, run_ends
from aisduck.timeline.segments import Links, Segments
from aisduck.timeline.verdicts import POSITION_JUMP, SOUND_REPORTS, Verdicts

# A leg that misses by more tolerances than this is one that the ship could not have made.
_IMPOSSIBLE = 25.0
# The most reports that one leg passes over, and that are dropped at either end of a spell.
_MOST_SKIPPED, _MOST_TRIMMED = 12, 3
_DROP_RUN, _DROP_REPORT = 0.8, 1.25
# A ship is in one place at a time, so almost any way is likelier than one through two.
_TIE = 100.0


def _leg_cost(surprise: Floats) -> Floats:
    """Minus the log-likelihood of a miss. Its tail is heavy, because ships do manoeuvre."""
    return np.asarray(1.5 * np.log1p(np.minimum(surprise, _IMPOSSIBLE) ** 2 / 3))


def _drop_cost(n_reports: Integers) -> Floats:
    return np.where(n_reports > 0, _DROP_RUN + _DROP_REPORT * n_reports, 0.0)


def _step_cost(links: Links, skipped: Integers) -> Floats:
    """The cost of a leg, and of dropping the reports that it passes over."""
    leg = _leg_cost(links.surprise)
    bypass = (
        _drop_cost(skipped)
        # A bypass that fits badly too would only thin out a ship whose compass is wrong.
        + 2 * leg
        + (skipped - 1) * np.maximum(leg - 1, 0)
        # A long leg fits easily, so it says little against the reports in between.
        + 0.3 * np.log(links.tolerance_m / links.noise_m)
    )
    return np.asarray(np.where(skipped > 0, bypass, leg) + _TIE * (links.step_s == 0))


def likeliest(segments: Segments) -> Flags:
    """Which segments to keep: the shortest path, where legs cost by surprise and drops by count."""
    n = len(segments)
    spell = segments.starts_spell.cumsum() - 1
    through = segments.size.cumsum()
    before = through - segments.size
    leading = before - before[segments.starts_spell][spell]
    trailing = through[run_ends(segments.starts_spell)][spell] - through

    later, back = np.divmod(np.arange(n * (_MOST_SKIPPED + 1)), _MOST_SKIPPED + 1)
    earlier = np.maximum(later - back - 1, -1)
    skipped = before[later] - through[earlier]
    tried = (earlier >= 0) & (spell[earlier] == spell[later]) & (skipped <= _MOST_SKIPPED)
    earlier, later, skipped = earlier[tried], later[tried], skipped[tried]
    cost = _step_cost(segments.links(earlier, later), skipped)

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


def of_one_ship(segments: Segments) -> Verdicts:
    """The likeliest route, in pieces between its silences and the jumps that nothing explains."""
    kept = likeliest(segments)
    way = segments.only(kept)
    later = np.flatnonzero(~way.starts_spell)
    links = way.links(later - 1, later)
    is_jump, starts = np.zeros(len(way), bool), way.starts_spell.copy()
    is_jump[later] = links.surprise > _IMPOSSIBLE
    # In a silence, another ship with this MMSI may have taken over.
    starts[later] = is_jump[later] | ((links.step_s > way.interval_s[later]) & (links.surprise > 4))
    rank = starts.cumsum() - 1
    piece = np.flatnonzero(kept)[starts][rank]
    size = np.bincount(rank, way.size)[rank]
    by_jump = (is_jump[starts] | np.roll(is_jump[starts], -1))[rank]
    piece[by_jump & (size < SOUND_REPORTS)] = POSITION_JUMP

    verdicts = Verdicts(np.full(len(segments), POSITION_JUMP), *np.zeros((2, len(segments)), bool))
    verdicts.piece[kept], verdicts.follows_jump[kept] = piece, is_jump
    return verdicts
