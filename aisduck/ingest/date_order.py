"""Settles whether 01/02/2024 is in January or February."""

import threading
from collections.abc import Callable

import numpy as np

from aisduck.ingest.arrays import Array
from aisduck.ingest.problems import UnreadableError
from aisduck.ingest.times import DayFirst


class _SettledError(Exception):
    """Ends the search for a date that can be read only one way."""

    def __init__(self, day_first: bool) -> None:
        self.day_first = day_first


def _evidence(first: Array, middle: Array) -> int:
    """How many more dates can only be day first than can only be month first."""
    days = (first > 12) & (first <= 31) & (middle <= 12)
    months = (middle > 12) & (middle <= 31) & (first <= 12)
    return int(np.count_nonzero(days)) - int(np.count_nonzero(months))


def _stop_at_evidence(first: Array, middle: Array) -> bool:
    if evidence := _evidence(first, middle):
        raise _SettledError(evidence > 0)
    return True


def usually_day_first(first: Array, middle: Array) -> bool:
    """For a source that writes the day first, unless a spreadsheet has saved it again."""
    return -2 * _evidence(first, middle) <= len(first)


class DateOrder:
    """One answer for a whole file, from its first dates that leave no doubt.

    `read_through` reads the file afresh with the given rule. Most files never need it.
    """

    def __init__(self, read_through: Callable[[DayFirst], None]) -> None:
        self._read_through = read_through
        self._lock = threading.Lock()
        self._searched = False
        self._day_first: bool | None = None

    def __call__(self, first: Array, middle: Array) -> bool:
        with self._lock:
            if not self._searched:
                try:
                    self._read_through(_stop_at_evidence)
                except _SettledError as settled:
                    self._day_first = settled.day_first
                self._searched = True
        if self._day_first is None:
            place = np.argmax(first != middle)
            raise UnreadableError(
                f"Day and month cannot be told apart in dates that begin "
                f"{first[place]:02}/{middle[place]:02}. Give --date-order dmy if the day comes "
                "first, or --date-order mdy if the month does."
            )
        return self._day_first
