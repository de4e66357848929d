"""Local stamps to UTC, across daylight-saving changes."""

from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from aisduck.ingest.arrays import Array
from aisduck.ingest.times import SECOND, Stamps

# Clocks change on a quarter of an hour.
_QUARTER = 900 * SECOND
# Merged feeds run a little out of order; a longer step back is the clock going back.
_JITTER = 120 * SECOND
_EPOCH = datetime(1970, 1, 1)


class LocalClock:
    """Converts a file's stamps in the order of its lines, which tells a repeated hour apart."""

    def __init__(self, timezone: str | None) -> None:
        self._zone = ZoneInfo(timezone) if timezone else None
        self._previous = 0
        self._run = 0  # Stamps in the current run of repeated ones
        self._steps_back = 0
        self._unsettled = 0
        self._skipped = 0

    def to_utc(self, stamps: Stamps) -> Array:
        """The stamps in UTC. Without a zone they are taken to be so already."""
        if not self._zone or not len(rows := np.flatnonzero(stamps.naive & (stamps.us > 0))):
            return stamps.us
        local = stamps.us[rows]
        quarters, index = np.unique(local // _QUARTER, return_inverse=True)
        offsets = np.array([self._offsets(quarter) for quarter in quarters.tolist()])
        before, after = offsets[index, 0], offsets[index, 1]
        self._skipped += int(np.count_nonzero(before < after))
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
                "read as if the clock had not been changed. Check --timezone."
            )
        return notes
