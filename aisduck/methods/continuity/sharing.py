"""Tracks for the ships that share an MMSI. In doubt a track is cut, never mixed."""

import numpy as np

from aisduck.engine.arrays import Flags, Integers, changes, run_ends
from aisduck.methods.continuity import strands
from aisduck.methods.continuity.segments import Segments
from aisduck.methods.continuity.ships import TRACK_REPORTS, find_ships
from aisduck.methods.continuity.verdicts import GAP, JUMP, LONE_REPORT, STRAY_REPORT, Verdicts

# A step this many times the strand's usual one is a silence.
_SILENCE = 6.0
_FAST_M_S = 5.0
# A link is in doubt unless it is cheaper by this much than any to or from another ship.
_MARGIN = 3.0
_RIVALS_AHEAD = 3


def shared_mmsis(segments: Segments) -> Integers:
    """The MMSIs under which two ships are heard by turns."""
    _, is_rival = find_ships(segments, strands.link(segments, strands.sure))
    return np.unique(segments.mmsi[is_rival])


def of_several_ships(reports: Segments) -> Verdicts:
    """Tracks along each strand that is a ship. Each segment must be a single report."""
    strand = strands.link(reports, strands.sure, strands.likely)
    is_ship, _ = find_ships(reports, strand)
    order = np.argsort(strand, kind="stable")
    starts = changes(strand[order])
    linked = np.flatnonzero(~starts & is_ship[order])
    earlier, later = order[linked - 1], order[linked]
    is_lost = _lost_in_silence(reports, strand, earlier, later)
    starts[linked] = is_lost | _confusable(reports, np.where(is_ship, strand, -1), earlier, later)

    track = np.empty_like(strand)
    track[order] = starts.cumsum() - 1
    is_alone = reports.starts_spell & run_ends(reports.starts_spell)
    is_kept = is_ship & (np.bincount(track)[track] >= TRACK_REPORTS)
    cut = np.where(changes(reports.mmsi), 0, np.where(reports.starts_spell, GAP, JUMP))
    next_cut = np.roll(cut, -1)
    cut[later[is_lost]] = next_cut[earlier[is_lost]] = GAP
    dropped = np.where(is_alone, LONE_REPORT, STRAY_REPORT)
    return Verdicts(np.where(is_kept, track, dropped), cut, next_cut)


def _lost_in_silence(
    reports: Segments, strand: Integers, earlier: Integers, later: Integers
) -> Flags:
    """The links over a silence that end off course: another ship may have taken over."""
    log_step = np.log1p(reports.start_s[later] - reports.end_s[earlier])
    owner = strand[later]
    usual = np.bincount(owner, log_step)[owner] / np.bincount(owner)[owner]
    is_lost = log_step > usual + np.log(_SILENCE)
    links = reports.links(earlier[is_lost], later[is_lost])
    is_off_course = links.miss_m > 2 * links.noise_m + 0.06 * links.distance_m
    # It is slow ships that follow each other closely: in rivers, locks and harbours.
    is_fast = (links.speed_m_s > _FAST_M_S) & (links.step_s <= reports.interval_s)
    is_lost[is_lost.copy()] = (is_off_course | (strands.swerve(links) > 2)) & ~is_fast
    return np.asarray(is_lost)


def _confusable(reports: Segments, ship: Integers, earlier: Integers, later: Integers) -> Flags:
    """The links at which a report of another ship would fit almost as well."""
    best_out, best_in = np.full((2, len(reports)), np.inf)
    for ahead in range(1, _RIVALS_AHEAD + 1):
        one = np.flatnonzero(
            (ship[ahead:] != ship[:-ahead]) & (np.minimum(ship[ahead:], ship[:-ahead]) >= 0)
        )
        one = one[reports.in_reach(one, one + ahead)]
        links = reports.links(one, one + ahead)
        cost = np.where(links.surprise <= 2, strands.link_cost(links), np.inf)
        np.minimum.at(best_out, one, cost)
        np.minimum.at(best_in, one + ahead, cost)
    rival = np.minimum(best_out[earlier], best_in[later])
    has_rival = np.isfinite(rival)
    own = np.zeros(len(rival))
    own[has_rival] = strands.link_cost(reports.links(earlier[has_rival], later[has_rival]))
    return np.asarray(rival < own + _MARGIN)
