"""A time axis of bars, whose step and labels suit any span from seconds to decades."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from numpy.typing import NDArray

from aisduck.engine.arrays import Floats

Times = NDArray[Any]


class Step(NamedTuple):
    """The width of a bar: its name, its NumPy unit, and the longest span that it serves."""

    name: str
    unit: str
    most_hours: float

    @property
    def interval(self) -> str:
        """As SQL writes it."""
        return self.name if self.name[0].isdigit() else f"1 {self.name}"

    def edges(self, first: np.datetime64, last: np.datetime64) -> Times:
        """The bounds of the steps that cover a span."""
        kind = f"datetime64[{self.unit}]"
        begin, end = np.array([first, last]).astype(kind).astype(np.int64)
        return np.arange(begin, end + 2).astype(kind).astype("datetime64[us]")


MONTH = Step("month", "M", 24 * 366 * 25)
_STEPS = (
    Step("second", "s", 2 / 60),
    Step("minute", "m", 3),
    Step("10 minutes", "10m", 30),
    Step("hour", "h", 24 * 15),
    Step("day", "D", 24 * 550),
    MONTH,
    Step("year", "Y", np.inf),
)
_TICK_UNITS = (
    *("s", "2s", "5s", "15s", "m", "2m", "5m", "10m", "30m", "h", "2h", "3h", "6h", "12h"),
    *("D", "2D", "7D", "14D", "M", "2M", "3M", "6M", "Y", "2Y", "5Y", "10Y"),
    *("20Y", "50Y", "200Y", "1000Y"),
)


def step_for(first: np.datetime64, last: np.datetime64) -> Step:
    """The shortest step that cuts a span into a readable number of bars."""
    hours = (last - first) / np.timedelta64(1, "h")
    return next(step for step in _STEPS if hours <= step.most_hours)


def day_numbers(times: Times) -> Floats:
    """Times as Matplotlib counts them, so that a user can add to the axes with datetimes."""
    return np.asarray(dates.date2num(times))  # type: ignore[no-untyped-call]


def label_times(axes: Axes, edges: Times, most_ticks: int) -> None:
    """Tick the x axis at round times in UTC. Dates are numbers, whatever the locale."""
    # The finest round step that gives few enough ticks. None is finer than the bars.
    for unit in _TICK_UNITS:
        low, high = edges[[0, -1]].astype(f"datetime64[{unit}]").astype(np.int64)
        if high - low <= most_ticks:
            ticks = np.arange(low, high + 1).astype(f"datetime64[{unit}]").astype(edges.dtype)
            ticks = ticks[ticks >= edges[0]]
            if np.isin(ticks, edges).all():
                break
    times = [time.isoformat(" ") for time in ticks.tolist()]
    axes.set_xticks(day_numbers(ticks), _shortened(times))
    axes.set_xlim(*day_numbers(edges[[0, -1]]))


def _shortened(times: list[str]) -> list[str]:
    """Without the ending that all share. A date stands under the first time of its day."""
    for ending in ("-01-01 00:00:00", "-01 00:00:00", " 00:00:00"):
        if all(time.endswith(ending) for time in times):
            return [time.removesuffix(ending) for time in times]
    length = 5 if all(time.endswith(":00") for time in times) else 8
    return [
        time[11 : 11 + length] + f"\n{time[:10]}" * (time[:10] != earlier[:10])
        for earlier, time in zip(["", *times], times, strict=False)
    ]
