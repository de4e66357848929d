"""Position reports and ships over time, by hour of the day and by month; messages by type."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import MaxNLocator

from aisduck.engine.arrays import Columns, Flags, Floats, fetch
from aisduck.plot import message_types, style
from aisduck.plot.lines import scope
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.plot.time_axis import MONTH, Step, Times, day_numbers, label_times, step_for
from aisduck.wording.voice import call

# The axis may leave out this share of the reports at each end, if they lie far from the rest.
_STRAY_SHARE = 0.005
# A first or last step is marked as partial if the period covers less of it than this.
_WHOLE_SHARE = 0.9
_LEAST_DAYS_FOR_HOURS, _LEAST_DAYS_FOR_MONTHS = 1.5, 85
# More are drawn as one outline, since the gaps between thin bars would shimmer.
_MOST_BARS = 100
_HOUR, _DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")


@dataclass(frozen=True)
class Traffic:
    """Counts for the steps between `edges`. The first and last report there span `period`."""

    step: Step
    edges: Times
    reports: Floats
    ships: Floats
    # The mean number of reports in each hour of the day.
    by_hour: Floats
    period: Times
    # Of all reports, also those that the axis leaves out.
    n_reports: int

    @property
    def days(self) -> float:
        return float((self.period[1] - self.period[0]) / _DAY)

    def by_month(self) -> tuple[Times, Floats]:
        """The bounds of the months, and the reports in each."""
        months = MONTH.edges(*self.period)
        places = np.searchsorted(months, self.edges[:-1], "right") - 1
        return months, np.bincount(places, self.reports).astype(float)


def count(scene: Scene) -> Traffic:
    """Count the scene's positions."""
    hourly = fetch(scene.con, scene.space.sql("outputs/plot/hourly_positions"))
    if not len(hourly["n"]):
        raise NothingToDrawError(
            f"The database holds no positions. Give {call('load()', 'run')} some input."
        )
    near = _without_strays(hourly)
    period = _period(near)
    step = step_for(*period)
    edges = step.edges(*period)
    start, end = period.tolist()
    query = scene.space.sql(
        "outputs/plot/timed_positions", interval=step.interval, start=start, end=end
    )
    found = fetch(scene.con, query)
    places = np.searchsorted(edges, found["start_ts"])
    reports, ships = (
        np.bincount(places, found[name], len(edges) - 1).astype(float)
        for name in ("n_reports", "n_ships")
    )
    hours = near["hour"].astype("datetime64[h]").astype(np.int64)
    times_passed = np.bincount(np.arange(hours[0], hours[-1] + 1) % 24, minlength=24)
    by_hour = np.bincount(hours % 24, near["n"], 24) / np.maximum(times_passed, 1)
    n_reports = int(hourly["n"].sum())
    return Traffic(step, edges, reports, ships, by_hour, period, n_reports)


def _period(hourly: Columns) -> Times:
    return np.array([hourly["first_ts"][0], hourly["last_ts"][-1]], "datetime64[us]")


def _without_strays(hourly: Columns) -> Columns:
    """A few reports from a wrong clock would squeeze all the others into one bar."""
    hours, through = hourly["hour"], hourly["n"].cumsum()
    ends = np.searchsorted(through, through[-1] * np.array([_STRAY_SHARE, 1 - _STRAY_SHARE]))
    first, last = hours[ends]
    reach = last - first + _HOUR
    is_near = (hours >= first - reach) & (hours <= last + reach)
    return {name: column[is_near] for name, column in hourly.items()}


def draw(scene: Scene, options: PlotOptions) -> Figure:
    # Other messages are counted only by file, so no filter can choose among them.
    positions_only = bool(scene.filters)
    traffic = count(scene)
    types = message_types.count(scene, positions_only=positions_only)
    # A panel is drawn only if it has something to compare.
    lower: list[Callable[[Axes], None]] = []
    if len(types) > 1:
        lower.append(lambda axes: message_types.draw(axes, types, positions_only=positions_only))
    if traffic.days >= _LEAST_DAYS_FOR_HOURS:
        lower.append(lambda axes: _draw_hours(axes, traffic))
    if has_months := traffic.step.name == "day" and traffic.days >= _LEAST_DAYS_FOR_MONTHS:
        lower.append(lambda axes: _draw_months(axes, traffic))
    heights = [4.0, max(2.3, 0.8 + 0.2 * len(types))] if lower else [4.0]
    figure = style.new_figure(10, sum(heights))
    # Apart, so that the long names of the types do not narrow the panels above.
    parts = figure.subfigures(len(heights), squeeze=False, height_ratios=heights)[:, 0]
    _draw_over_time(parts[0], traffic)
    for n, draw_panel in enumerate(lower):
        draw_panel(parts[1].add_subplot(1, len(lower), n + 1))
    edges = traffic.by_month()[0] if has_months else traffic.edges
    is_partial = any(_partial(each, traffic.period).any() for each in (edges, traffic.edges))
    n_beyond = traffic.n_reports - int(traffic.reports.sum())
    notes = [
        "Reports are counted as they were read, before any cleaning.",
        "Ships are counted by MMSI, without beacons, aids, coast stations and aircraft.",
        "A pale bar is cut short by the start or end of the period." * is_partial,
        f"Far beyond the time axis: {style.some(n_beyond, 'report')}." * bool(n_beyond),
        message_types.note(types, positions_only=positions_only),
    ]
    reports = style.some(traffic.n_reports, "position report")
    subtitle = f"{reports} · {scope(scene)}"
    return style.caption(figure, options.title or "Traffic", subtitle, notes)


def _draw_over_time(part: SubFigure, traffic: Traffic) -> None:
    series = [("Position reports", traffic.reports, style.BLUE)]
    if traffic.ships.any():
        series.append(("Ships heard", traffic.ships, style.CYCLE[2]))
    panels = part.subplots(len(series), sharex=True, squeeze=False)[:, 0]
    for axes, (what, counts, colour) in zip(panels, series, strict=True):
        _draw_bars(axes, traffic.edges, counts, traffic.period, colour)
        axes.set_title(f"{what} per {traffic.step.name}")
    label_times(panels[-1], traffic.edges, 10)
    panels[-1].set_xlabel("Time (UTC)")


def _draw_months(axes: Axes, traffic: Traffic) -> None:
    months, counts = traffic.by_month()
    _draw_bars(axes, months, counts, traffic.period, style.BLUE)
    label_times(axes, months, 4)
    axes.set(title="Position reports per month", xlabel="Month (UTC)")


def _draw_hours(axes: Axes, traffic: Traffic) -> None:
    axes.bar(np.arange(24) + 0.5, traffic.by_hour, 0.85, color=style.BLUE)
    axes.set(title="Mean reports per hour, by time of day", xlabel="Time of day (UTC)")
    axes.set_xticks(range(0, 25, 6), [f"{hour:02}:00" for hour in range(0, 25, 6)])
    axes.set_xlim(0, 24)
    _count_axis(axes, is_whole=False)


def _draw_bars(axes: Axes, edges: Times, counts: Floats, period: Times, colour: str) -> None:
    xs, is_partial = day_numbers(edges), _partial(edges, period)
    if len(counts) <= _MOST_BARS:
        shades = [(colour, 0.35 if is_cut else 1) for is_cut in is_partial]
        axes.bar((xs[:-1] + xs[1:]) / 2, counts, 0.85 * np.diff(xs), color=shades)
    else:
        for is_drawn, alpha in ((~is_partial, 0.5), (is_partial, 0.18)):
            axes.stairs(counts * is_drawn, xs, fill=True, color=colour, alpha=alpha, lw=0)
        axes.stairs(counts, xs, baseline=None, color=colour, lw=0.8)
    axes.set_ylim(0, max(1.08 * counts.max(), 3.2))
    _count_axis(axes, is_whole=True)


def _partial(edges: Times, period: Times) -> Flags:
    """The steps that are low only because the period begins or ends in them."""
    widths = np.diff(edges)
    # The period is known only from its reports, which says little about a step of a minute.
    is_long = widths > np.timedelta64(1, "m")
    return np.asarray(is_long & (np.diff(edges.clip(*period)) / widths < _WHOLE_SHARE))


def _count_axis(axes: Axes, *, is_whole: bool) -> None:
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=is_whole, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(style.short_ticks())
    axes.grid(axis="y", color=style.FAINT, alpha=0.35, lw=0.6)
    axes.set_axisbelow(True)
