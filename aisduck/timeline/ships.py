"""Puts the pieces of an MMSI together into as few ships as could have sailed them all."""

from bisect import bisect_left, insort
from itertools import pairwise
from typing import NamedTuple

from aisduck.timeline.globe import KNOT, metres
from aisduck.timeline.verdicts import (
    LONE_REPORT,
    POSITION_JUMP,
    PROOF_REPORTS,
    SOUND_REPORTS,
    STRAY_REPORT,
    TOO_FAST,
)

_TOP_M_S, _SUSTAINED_M_S, _UTMOST_M_S = 50 * KNOT, 60 * KNOT, 75 * KNOT
# A scrap may be false, so it must be within an ordinary ship's reach.
_ORDINARY_M_S = 25 * KNOT
# A receiver's clock that steps, or a GPS that settles, moves a ship at once by up to this much.
_HOP_M = 2000.0
# In choosing what follows a piece, a second of silence weighs as much as so many metres.
_SILENCE_M_S = 1.5
_WILD_M = 500_000.0
_CANDIDATES, _MOST_SHIPS = 40, 1000


class Piece(NamedTuple):
    """Reports that are known to be one ship's. `speed_m_s` is the greater of those at its ends."""

    start_s: float
    start_lat: float
    start_lon: float
    end_s: float
    end_lat: float
    end_lon: float
    speed_m_s: float
    size: int
    is_doubted: bool


def _apart_m(earlier: Piece, later: Piece) -> float:
    return metres(earlier.end_lat, earlier.end_lon, later.start_lat, later.start_lon)


def _run_m(piece: Piece) -> float:
    return metres(piece.start_lat, piece.start_lon, piece.end_lat, piece.end_lon)


def _flies(piece: Piece) -> bool:
    """Aircraft send ships' reports too, whose speeds and positions agree."""
    return _run_m(piece) > max(_HOP_M, _SUSTAINED_M_S * (piece.end_s - piece.start_s))


def _is_a_passage(piece: Piece) -> bool:
    """Whether the piece can be all that is heard of a ship."""
    top_m_s = min(max(_TOP_M_S, 1.1 * piece.speed_m_s), _SUSTAINED_M_S)
    return piece.size > 1 and _run_m(piece) <= top_m_s * (piece.end_s - piece.start_s)


def _can_follow(earlier: Piece, later: Piece) -> bool:
    silence_s = later.start_s - earlier.end_s
    if silence_s <= 0:
        return False
    own = min(1.5 * max(earlier.speed_m_s, later.speed_m_s), _UTMOST_M_S)
    if min(earlier.size, later.size) < SOUND_REPORTS:
        return _apart_m(earlier, later) <= max(min(own, _TOP_M_S), _ORDINARY_M_S) * silence_s
    shorter_s = min(earlier.end_s - earlier.start_s, later.end_s - later.start_s)
    reach_m = max(_TOP_M_S * silence_s, min(own * silence_s, 5 * _HOP_M))
    return _apart_m(earlier, later) <= max(reach_m, min(_HOP_M, 10 * KNOT * shorter_s))


def _is_a_wild_fix(before: Piece, piece: Piece, after: Piece) -> bool:
    """In a long silence any place is in reach. One report is too little for so great a detour."""
    nearer_m = min(_apart_m(before, piece), _apart_m(piece, after))
    is_alone = piece.size == 1 and min(before.size, after.size) > 1
    return is_alone and nearer_m > max(_WILD_M, 3 * _apart_m(before, after))


def _reason(piece: Piece, *, is_alone: bool) -> int:
    """Why the piece is dropped, if it fits no ship."""
    if is_alone and piece.size == 1:
        return LONE_REPORT
    return STRAY_REPORT if piece.is_doubted or piece.size >= SOUND_REPORTS else POSITION_JUMP


class Ships:
    """The ships of one MMSI, which takes its pieces a chunk at a time."""

    def __init__(self, latest: dict[int, Piece] | None = None) -> None:
        # Each ship's latest piece, by its number.
        self.latest = dict(latest or {})
        self._n_ships = max(self.latest, default=0)

    def number(self, pieces: list[Piece]) -> list[int]:
        """For each of the pieces, in time order: its ship from 1, or a reason to drop it."""
        flies = [_flies(piece) for piece in pieces]
        numbers = iter(self._number([p for p, f in zip(pieces, flies, strict=True) if not f]))
        return [TOO_FAST if f else next(numbers) for f in flies]

    def _number(self, pieces: list[Piece]) -> list[int]:
        known = sorted(self.latest, key=lambda ship: self.latest[ship].start_s)
        whole = [self.latest[ship] for ship in known] + pieces
        numbers = [_reason(piece, is_alone=len(whole) == 1) for piece in whole]
        for members in sorted(_ships(whole, len(known))):
            if members[0] < len(known):
                ship = known[members[0]]
            elif len(members) > 1 or _is_a_passage(whole[members[0]]):
                ship = self._n_ships = self._n_ships + 1
            else:
                continue
            for n in members:
                numbers[n] = ship
            for before, n, after in zip(members, members[1:], members[2:], strict=False):
                if _is_a_wild_fix(whole[before], whole[n], whole[after]):
                    numbers[n] = POSITION_JUMP
            self.latest.pop(ship, None)
            self.latest[ship] = whole[members[-1]]
        while len(self.latest) > _MOST_SHIPS:
            del self.latest[next(iter(self.latest))]
        return numbers[len(known) :]


def _ships(pieces: list[Piece], n_known: int) -> list[list[int]]:
    """The pieces of each ship. No two of the first `n_known` are one ship's."""
    if n_known <= 1 and all(_can_follow(a, b) for a, b in pairwise(pieces)):
        return [list(range(len(pieces)))] if pieces else []
    # Scraps come last, so that a false one cannot keep two parts of one ship apart.
    is_sound = [n < n_known or piece.size >= SOUND_REPORTS for n, piece in enumerate(pieces)]
    chains = _chains(pieces, n_known, is_sound)
    chains.sort(
        key=lambda c: (c[0] >= n_known, not is_sound[c[0]], -sum(pieces[n].size for n in c))
    )
    ships: list[list[int]] = []
    for chain in chains:
        if chain[0] < n_known or not ships:
            ships.append(chain)
        elif (host := _host(pieces, ships, chain)) is not None:
            host[:] = sorted(host + chain)
        elif _proves_a_ship(
            [pieces[n] for n in chain if is_sound[n] or _host(pieces, ships, [n]) is None]
        ):
            ships.append(chain)
        else:
            for n in chain:
                if (host := _host(pieces, ships, [n])) is not None:
                    insort(host, n)
    return ships


def _host(pieces: list[Piece], ships: list[list[int]], chain: list[int]) -> list[int] | None:
    """The ship that could have sailed the chain too, with the least detour."""
    detour, n = min((_detour_m(pieces, s, chain), n) for n, s in enumerate(ships[:_MOST_SHIPS]))
    return ships[n] if detour < float("inf") else None


def _proves_a_ship(chain: list[Piece]) -> bool:
    return sum(piece.size for piece in chain if not piece.is_doubted) >= PROOF_REPORTS


def _chains(pieces: list[Piece], n_known: int, is_sound: list[bool]) -> list[list[int]]:
    """Sound pieces that follow each other, and scraps that do; the nearest are linked first."""
    offers = []
    for kind in (True, False):
        own = [n for n in range(len(pieces)) if is_sound[n] == kind]
        heads = [n for n in own if n >= n_known]
        starts = [pieces[n].start_s for n in heads]
        for n in own:
            piece = pieces[n]
            first = bisect_left(starts, piece.end_s)
            offers += [
                (
                    _apart_m(piece, pieces[m]) + _SILENCE_M_S * (pieces[m].start_s - piece.end_s),
                    n,
                    m,
                )
                for m in heads[first : first + _CANDIDATES]
                if _can_follow(piece, pieces[m]) and _is_near(piece, pieces[m])
            ]
    after: dict[int, int] = {}
    followers: set[int] = set()
    for _, n, m in sorted(offers):
        if n not in after and m not in followers:
            after[n] = m
            followers.add(m)
    chains = [[n] for n in range(len(pieces)) if n not in followers]
    for chain in chains:
        while chain[-1] in after:
            chain.append(after[chain[-1]])
    return chains


def _is_near(earlier: Piece, later: Piece) -> bool:
    """After days any place is in reach. Such a link is left until the ships are known."""
    silence_s = min(later.start_s - earlier.end_s, 6 * 3600)
    return _apart_m(earlier, later) <= _HOP_M + _ORDINARY_M_S * silence_s


def _detour_m(pieces: list[Piece], ship: list[int], chain: list[int]) -> float:
    """The mean leg that the ship would need to sail the chain too; infinite if it could not."""
    legs = []
    for before, n, after in zip([-1, *chain], chain, [*chain[1:], len(pieces)], strict=False):
        place = bisect_left(ship, n)
        if place and ship[place - 1] > before:
            legs.append((pieces[ship[place - 1]], pieces[n]))
        if place < len(ship) and ship[place] < after:
            legs.append((pieces[n], pieces[ship[place]]))
    if not all(_can_follow(*leg) for leg in legs):
        return float("inf")
    return sum(_apart_m(*leg) for leg in legs) / len(legs)
