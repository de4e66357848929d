"""Local stamps to UTC, across daylight-saving changes."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from aisduck.ingest.arrays import Array
from aisduck.ingest.conventions import Conventions
from aisduck.ingest.time_layouts import ZONE_WORD
from aisduck.ingest.times import SECOND, Stamps
from aisduck.wording.voice import arg, given

# Clocks change on a quarter of an hour.
_QUARTER = 900 * SECOND
# Merged feeds run a little out of order; a longer step back is the clock going back.
_JITTER = 120 * SECOND
_EPOCH = datetime(1970, 1, 1)
_UTC_IN_NAME = re.compile(r"(?:utc|gmt)(?:\s*([-+])\s*(1[0-4]|0?\d)(?::?([0-5]\d))?\b)?")
_ZONE_IN_NAME = re.compile(rf"(?<![a-z])({ZONE_WORD})(?![a-z])")


def file_zone(time_column: str, source: str | None, conventions: Conventions) -> tzinfo | None:
    """The zone of stamps that state none: what their column's name says, or else `--timezone`."""
    name, zone = time_column.lower(), conventions.timezone
    if utc := _UTC_IN_NAME.search(name):
        if zone not in (None, "UTC"):
            conventions.notes.add(
                f"The column {time_column!r} states its zone, so {arg('timezone')} did not apply."
            )
        offset = timedelta(hours=int(utc[2] or 0), minutes=int(utc[3] or 0))
        return timezone(-offset if utc[1] == "-" else offset) if offset else None
    # A column headed CET is as likely to follow the summer time as not.
    if (word := _ZONE_IN_NAME.search(name)) and word[1] != "z":
        conventions.require_timezone(word[1])
    elif zone not in (None, "UTC") and (source or name == "rxtime"):
        conventions.notes.add(
            f"Files of this kind are usually in UTC, but times with no zone were read as {zone}. "
            f"If that is wrong, load it again with {given('timezone', 'UTC')}."
        )
    return ZoneInfo(zone) if zone else None


class LocalClock:
    """Converts a file's stamps in the order of its lines, which tells a repeated hour apart."""

    def __init__(self, zone: tzinfo | None) -> None:
        self._zone = zone
        self._previous = 0
        self._run = 0  # Stamps in the current run of repeated ones
        self._steps_back = 0
        self._unsettled = 0
        self._skipped = 0
        self.n_repeated = 0

    def to_utc(self, stamps: Stamps) -> Array:
        """The stamps in UTC. Without a zone they are taken to be so already."""
        if not self._zone or not len(rows := np.flatnonzero(stamps.naive & (stamps.us > 0))):
            return stamps.us
        local = stamps.us[rows]
        quarters, index = np.unique(local // _QUARTER, return_inverse=True)
        offsets = np.array([self._offsets(quarter) for quarter in quarters.tolist()])
        before, after = offsets[index, 0], offsets[index, 1]
        self._skipped += int(np.count_nonzero(before < after))
        self.n_repeated += int(np.count_nonzero(before > after))
        utc = stamps.us.copy()
        utc[rows] = local - np.where(self._second_pass(local, before > after), after, before)
        return utc

    def _offsets(self, quarter: int) -> list[int]:
        moment = _EPOCH + timedelta(microseconds=quarter * _QUARTER)
        offsets = [moment.replace(tzinfo=self._zone, fold=fold).utcoffset() for fold in (0, 1)]
        return [int(offset.total_seconds()) * SECOND if offset else 0 for offset in offsets]

    def _second_pass(self, local: Array, repeated: Array) -> Array:
        second = np.zeros(len(local), bool)
        edges = [0, *(np.flatnonzero(np.diff(repeated)) + 1).tolist(), len(local)]
        for start, end in pairwise(edges):
            if repeated[start]:
                steps = np.diff(local[start:end], prepend=self._previous)
                back = steps < -_JITTER
                if not self._run:
                    # A straggler just behind the end of the hour is of its second pass.
                    back[0] = -_JITTER <= steps[0] < 0
                steps_back = self._steps_back + np.cumsum(back)
                second[start:end] = steps_back % 2 == 1
                self._run, self._steps_back = self._run + end - start, int(steps_back[-1])
            else:
                self._end_run()
            self._previous = int(local[end - 1])
        return second

    def _end_run(self) -> None:
        if self._steps_back != 1:
            self._unsettled += self._run
        self._run = self._steps_back = 0

    def warnings(self) -> list[str]:
        """What could not be settled, once the file has ended."""
        self._end_run()
        notes = []
        if self._unsettled:
            notes.append(
                f"{self._unsettled:,} stamps fall in the hour that {self._zone} repeats, and the "
                "order of lines does not tell which pass they are of. They may be an hour off."
            )
        if self._skipped:
            notes.append(
                f"{self._skipped:,} stamps fall in the hour that {self._zone} skips. They were "
                f"read as if the clock had not been changed. Check {arg('timezone')}."
            )
        return notes
