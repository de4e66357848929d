"""Parts ships that share an MMSI in one area. In doubt a track is cut, never mixed."""

from dataclasses import replace

import numpy as np

from aisduck.engine.arrays import Flags, Integers, changes
from aisduck.timeline import strands
from aisduck.timeline.globe import DEGREE_M
from aisduck.timeline.rivals import find_ships
from aisduck.timeline.segments import Segments
from aisduck.timeline.verdicts import SOUND_REPORTS, STRAY_REPORT, Verdicts

# A step this many times the strand's usual one is a silence.
_SILENCE = 6.0
_FAST_M_S = 5.0
# A link is in doubt unless it is cheaper by this much than any to or from another ship.
_MARGIN = 3.0
_RIVALS_AHEAD = 3
_LULL_S = 400.0


def shared_series(segments: Segments) -> Integers:
    """The series in which two ships are heard by turns."""
    _, is_rival = find_ships(segments, strands.link(segments, strands.sure))
    return np.unique(segments.series[is_rival])


def of_several_ships(reports: Segments) -> Verdicts:
    """The pieces of each strand that is a ship. Each segment must be a single report."""
    strand = strands.link(reports, strands.sure, strands.likely)
    if reports.reports["is_derived"].any():
        reports = _with_own_velocities(reports, strand)
        strand = strands.link(reports, strands.sure, strands.likely)
    is_ship, _ = find_ships(reports, strand)
    order = np.argsort(strand, kind="stable")
    starts = changes(strand[order])
    linked = np.flatnonzero(~starts & is_ship[order])
    earlier, later = order[linked - 1], order[linked]
    is_lost = _lost_in_silence(reports, strand, earlier, later)
    starts[linked] = is_lost | _confusable(reports, np.where(is_ship, strand, -1), earlier, later)

    follows_jump = np.empty(len(strand), bool)
    follows_jump[order] = starts
    # A few reports amid another strand's are likely its false positions; in a lull, maybe not.
    turn = np.flatnonzero(changes(strand) & ~reports.starts_spell)
    turn = turn[reports.start_s[turn] - reports.end_s[turn - 1] <= _LULL_S]
    is_amid = np.isin(strand, strand[np.append(turn, turn - 1)])
    is_scrap = (np.bincount(strand)[strand] < SOUND_REPORTS) & ~is_amid
    return Verdicts(np.where(is_ship | is_scrap, strand, STRAY_REPORT), follows_jump, is_scrap)


def _with_own_velocities(reports: Segments, strand: Integers) -> Segments:
    """Derive velocities again, along the strands. At first they came from both ships' positions."""
    rows = reports.reports
    order = np.argsort(strand, kind="stable")
    linked = np.flatnonzero(~changes(strand[order]))
    earlier, later = order[linked - 1], order[linked]
    lat, lon, time_s = rows["lat"], rows["lon"], rows["time_s"]
    east = ((lon[later] - lon[earlier] + 180) % 360 - 180) * np.cos(np.radians(lat[later]))
    leg = (east + 1j * (lat[later] - lat[earlier])) * DEGREE_M / (time_s[later] - time_s[earlier])
    into, out_of = np.full((2, len(strand)), np.nan, complex)
    into[later] = out_of[earlier] = leg
    into, out_of = np.where(np.isnan(into), out_of, into), np.where(np.isnan(out_of), into, out_of)
    velocity = (into + out_of) / 2
    found = {
        "east_m_s": velocity.real,
        "north_m_s": velocity.imag,
        "speed_m_s": abs(velocity),
        "doubt_m_s": 0.1 + abs(velocity) / 20 + abs(out_of - into) / 4,
    }
    is_found = rows["is_derived"] & ~np.isnan(velocity)
    better = {name: np.where(is_found, values, rows[name]) for name, values in found.items()}
    return replace(reports, reports=rows | better)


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
    is_fast = (links.speed_m_s > _FAST_M_S) & (links.step_s <= reports.interval_s[later[is_lost]])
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
