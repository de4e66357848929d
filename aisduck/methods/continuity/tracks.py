"""Gives each segment its track, or its reason to be dropped."""

from typing import NamedTuple

import numpy as np

from aisduck.arrays import Flags, Integers, changes, run_ends
from aisduck.methods.continuity import route, strands
from aisduck.methods.continuity.fit import LONGEST_SILENCE_S
from aisduck.methods.continuity.segments import Segments
from aisduck.methods.continuity.strands import Level

CUTS = ("gap", "jump")
_GAP, _JUMP = 1, 2
_POSITION_JUMP, _LONE_REPORT, _STRAY_REPORT = -1, -2, -3
REASONS = {
    _POSITION_JUMP: "position_jump",
    _LONE_REPORT: "lone_report",
    _STRAY_REPORT: "stray_report",
}

# Beside a jump, this many reports or fewer are likelier false than a track.
_SCRAP_REPORTS = 3
# What one pass of a satellite hears of a ship.
_PASS_REPORTS, _PASS_S = 10, 900.0
_SPOTTING = (Level(3, 4),)
_SEPARATING = (Level(1, 4), Level(3, 6))


class Verdicts(NamedTuple):
    """For each segment: its track or, below 0, one of `REASONS`; and the cuts around it."""

    track: Integers
    cut: Integers
    next_cut: Integers


def shared_mmsis(segments: Segments) -> Integers:
    """The MMSIs under which two ships are heard by turns."""
    _, is_rival = strands.ships(segments, strands.link(segments, _SPOTTING))
    return np.unique(segments.mmsi[is_rival])


def of_several_ships(reports: Segments) -> Verdicts:
    """A track for each strand that is a ship."""
    strand = strands.link(reports, _SEPARATING)
    is_ship, _ = strands.ships(reports, strand)
    is_alone = reports.starts_spell & run_ends(reports.starts_spell)
    dropped = np.where(is_alone, _LONE_REPORT, _STRAY_REPORT)
    cut = np.where(changes(reports.mmsi), 0, np.where(reports.starts_spell, _GAP, _JUMP))
    return Verdicts(np.where(is_ship, strand, dropped), cut, np.roll(cut, -1))


def of_one_ship(segments: Segments, *, joins_passes: bool) -> Verdicts:
    """Tracks along the likeliest route, which carry on past what it leaves out."""
    kept = route.likeliest(segments)
    way = segments.only(kept)
    is_silence, is_jump = route.breaks(way)
    if joins_passes:
        is_silence &= ~_between_passes(way, is_silence, is_jump)
    starts = is_silence | is_jump
    cut = np.where(changes(way.mmsi), 0, _GAP * is_silence + _JUMP * is_jump)
    track = starts.cumsum() - 1
    size = np.bincount(track, way.size)[track]
    by_jump = (is_jump[starts] | np.roll(is_jump[starts], -1))[track]
    track[size == 1] = _LONE_REPORT
    track[by_jump & (size <= _SCRAP_REPORTS)] = _POSITION_JUMP

    verdicts = Verdicts(*np.full((3, len(segments)), _POSITION_JUMP))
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
