"""Tracks for an MMSI that one ship has to itself."""

import numpy as np

from aisduck.engine.arrays import Flags, changes, run_ends
from aisduck.methods.continuity import route
from aisduck.methods.continuity.fit import LONGEST_SILENCE_S
from aisduck.methods.continuity.segments import Segments
from aisduck.methods.continuity.ships import TRACK_REPORTS
from aisduck.methods.continuity.verdicts import (
    GAP,
    JUMP,
    LONE_REPORT,
    POSITION_JUMP,
    STRAY_REPORT,
    Verdicts,
)

# What one pass of a satellite hears of a ship.
_PASS_REPORTS, _PASS_S = 10, 900.0


def of_one_ship(segments: Segments, *, joins_passes: bool) -> Verdicts:
    """Tracks along the likeliest route, which carry on past what it leaves out."""
    kept = route.likeliest(segments)
    way = segments.only(kept)
    is_silence, is_jump = route.breaks(way)
    if joins_passes:
        is_silence &= ~_between_passes(way, is_silence, is_jump)
    starts = is_silence | is_jump
    cut = np.where(changes(way.mmsi), 0, GAP * is_silence + JUMP * is_jump)
    track = starts.cumsum() - 1
    size = np.bincount(track, way.size)[track]
    by_jump = (is_jump[starts] | np.roll(is_jump[starts], -1))[track]
    vessel = changes(segments.mmsi).cumsum() - 1
    is_most = size >= 0.75 * np.bincount(vessel, segments.size)[vessel[kept]]
    is_scrap = (size < TRACK_REPORTS) & ~is_most
    track[is_scrap] = STRAY_REPORT
    track[size == 1] = LONE_REPORT
    track[is_scrap & by_jump] = POSITION_JUMP

    verdicts = Verdicts(*np.full((3, len(segments)), POSITION_JUMP))
    for column, values in zip(verdicts, (track, cut, np.roll(cut, -1)), strict=True):
        column[kept] = values
    return verdicts


def _between_passes(way: Segments, is_silence: Flags, is_jump: Flags) -> Flags:
    """The silences around a brief reception of a ship that holds its course through both.

    Far from shore that is all there is to hear, however dense the rest of the data.
    """
    first = np.flatnonzero(is_silence | is_jump)
    last = np.flatnonzero(run_ends(is_silence | is_jump))
    is_brief = (np.add.reduceat(way.size, first) <= _PASS_REPORTS) & (
        way.end_s[last] - way.start_s[first] <= _PASS_S
    )
    tried = np.flatnonzero((is_silence & ~changes(way.mmsi))[first])
    links = way.links(first[tried] - 1, first[tried])
    holds_course = np.zeros(len(first), bool)
    holds_course[tried] = (
        (links.step_s <= LONGEST_SILENCE_S)
        & (links.miss_m < 0.3 * links.distance_m)
        & (links.change_m_s <= links.speed_m_s)
    )
    is_pass = is_brief & holds_course & np.roll(holds_course, -1)
    joined = np.zeros(len(way), bool)
    joined[first] = is_pass | np.roll(is_pass, 1)
    return joined
