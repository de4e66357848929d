"""Segments as arrays, and the question that every step asks of two of them: do they fit?"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aisduck.engine.arrays import Columns, Flags, Floats, Integers, fetch, lend
from aisduck.engine.space import Space

# The columns of sql/timeline/2_judge/motion.sql that dead reckoning needs.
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
    "slack_s",
    "is_derived",
)
_LINKS_PER_QUERY = 200_000
_MOST_DEGREES_PER_S = 0.0005  # 108 kn


class Links(NamedTuple):
    """The columns of sql/timeline/2_judge/links.sql."""

    step_s: Floats
    surprise: Floats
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
    """Runs sql/timeline/2_judge/links.sql on pairs of reports."""

    def __init__(self, bucket: Space) -> None:
        self._con = bucket.con
        self._query = bucket.sql("timeline/2_judge/links")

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
    """Runs of consecutive reports, by series and time. `first` and `last` index `reports`."""

    reports: Columns
    first: Integers
    last: Integers
    size: Integers
    reckon: Reckoner

    def __len__(self) -> int:
        return len(self.size)

    def only(self, chosen: Flags) -> "Segments":
        """Those for which `chosen` is true."""
        first, last, size = self.first[chosen], self.last[chosen], self.size[chosen]
        return Segments(self.reports, first, last, size, self.reckon)

    @cached_property
    def earshot_s(self) -> Floats:
        return self.reports["earshot_s"][self.first]

    @cached_property
    def interval_s(self) -> Floats:
        """The longest step that counts as a reporting interval: 360 s in dense data."""
        return 0.4 * self.earshot_s

    @cached_property
    def series(self) -> Integers:
        return self.reports["series"][self.first]

    @cached_property
    def start_s(self) -> Floats:
        return self.reports["time_s"][self.first]

    @cached_property
    def end_s(self) -> Floats:
        return self.reports["time_s"][self.last]

    @cached_property
    def starts_spell(self) -> Flags:
        """Whether each is its series' first, or the first after too long a silence."""
        later = np.arange(1, len(self))
        return np.append(True, ~self.in_earshot(later - 1, later))[: len(self)]

    def in_earshot(self, earlier: Integers, later: Integers) -> Flags:
        """Whether the two are of one series, with no long silence between them."""
        # Rounded, because seconds since 1970 do not subtract exactly.
        silence_s = np.round(self.start_s[later] - self.end_s[earlier], 5)
        is_same = self.series[earlier] == self.series[later]
        return np.asarray(is_same & (silence_s <= self.earshot_s[later]))

    def in_reach(self, earlier: Integers, later: Integers) -> Flags:
        """In earshot, and not so far north or south that dead reckoning need be asked."""
        lat = self.reports["lat"]
        apart = np.abs(lat[self.first[later]] - lat[self.last[earlier]])
        slack_s = 30 + self.reports["slack_s"][self.first[later]]
        reach = (self.start_s[later] - self.end_s[earlier] + slack_s) * _MOST_DEGREES_PER_S
        return np.asarray(self.in_earshot(earlier, later) & (apart <= reach))

    def links(self, earlier: Integers, later: Integers) -> Links:
        """How the last report of each `earlier` segment fits the first of the `later` one."""
        return self.reckon(self.reports, self.last[earlier], self.first[later])
