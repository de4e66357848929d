"""Segments as arrays, and the question that every step asks of two of them: do they fit?"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aisduck.engine.arrays import Columns, Flags, Floats, Integers, fetch, lend
from aisduck.engine.space import Space
from aisduck.methods.continuity.fit import TOP_SPEED_KN

# The columns of sql/continuity/motion.sql that dead reckoning needs.
MOTION = (
    "time_s",
    "delay_s",
    "lat",
    "lon",
    "east_m_s",
    "north_m_s",
    "speed_m_s",
    "doubt_m_s",
    "noise_m",
)
_LINKS_PER_QUERY = 200_000
_MOST_DEGREES_PER_S = 0.0005  # 108 kn


class Links(NamedTuple):
    """The columns of sql/continuity/links.sql."""

    step_s: Floats
    surprise: Floats
    is_lost: Floats  # 0 or 1
    is_equally_late: Floats  # 0 or 1
    tolerance_m: Floats
    noise_m: Floats
    miss_m: Floats
    distance_m: Floats
    change_m_s: Floats
    speed_m_s: Floats
    is_ahead: Floats  # 0 or 1
    sideways_m: Floats


class Reckoner:
    """Runs sql/continuity/links.sql on pairs of reports."""

    def __init__(self, bucket: Space) -> None:
        self._con = bucket.con
        self._query = bucket.sql("continuity/links", top_speed_kn=TOP_SPEED_KN)

    def __call__(self, reports: Columns, earlier: Integers, later: Integers) -> Links:
        result = np.empty((len(Links._fields), len(earlier)))
        for start in range(0, len(earlier), _LINKS_PER_QUERY):
            part = slice(start, start + _LINKS_PER_QUERY)
            columns = {f"prev_{name}": reports[name][earlier[part]] for name in MOTION}
            columns |= {name: reports[name][later[part]] for name in MOTION}
            columns["link_no"] = np.arange(len(earlier[part]))
            with lend(self._con, "proposals", columns):
                found = fetch(self._con, self._query)
            result[:, start + found["link_no"]] = [found[name] for name in Links._fields]
        return Links(*result)


@dataclass(frozen=True)
class Segments:
    """Runs of consecutive reports, by vessel and time. `first` and `last` index `reports`."""

    reports: Columns
    first: Integers
    last: Integers
    size: Integers
    max_gap_s: float
    reckon: Reckoner

    def __len__(self) -> int:
        return len(self.size)

    def only(self, chosen: Flags) -> "Segments":
        """Those for which `chosen` is true."""
        first, last, size = self.first[chosen], self.last[chosen], self.size[chosen]
        return Segments(self.reports, first, last, size, self.max_gap_s, self.reckon)

    @property
    def interval_s(self) -> float:
        """The longest step that counts as a reporting interval: 360 s in dense data."""
        return 0.4 * self.max_gap_s

    @cached_property
    def mmsi(self) -> Integers:
        return self.reports["mmsi"][self.first]

    @cached_property
    def start_s(self) -> Floats:
        return self.reports["time_s"][self.first]

    @cached_property
    def end_s(self) -> Floats:
        return self.reports["time_s"][self.last]

    @cached_property
    def starts_spell(self) -> Flags:
        """Whether each is its MMSI's first, or the first after too long a silence."""
        later = np.arange(1, len(self))
        return np.append(True, ~self.in_earshot(later - 1, later))[: len(self)]

    def in_earshot(self, earlier: Integers, later: Integers) -> Flags:
        """Whether the two have one MMSI and no long silence between them."""
        # Rounded, because seconds since 1970 do not subtract exactly.
        silence_s = np.round(self.start_s[later] - self.end_s[earlier], 5)
        return np.asarray((self.mmsi[earlier] == self.mmsi[later]) & (silence_s <= self.max_gap_s))

    def in_reach(self, earlier: Integers, later: Integers) -> Flags:
        """In earshot, and not so far north or south that dead reckoning need be asked."""
        lat = self.reports["lat"]
        apart = np.abs(lat[self.first[later]] - lat[self.last[earlier]])
        reach = (self.start_s[later] - self.end_s[earlier] + 30) * _MOST_DEGREES_PER_S
        return np.asarray(self.in_earshot(earlier, later) & (apart <= reach))

    def links(self, earlier: Integers, later: Integers) -> Links:
        """How the last report of each `earlier` segment fits the first of the `later` one."""
        return self.reckon(self.reports, self.last[earlier], self.first[later])
