"""Messages by type, by hour of the day, and by month."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from aisduck.engine.arrays import Floats, fetch
from aisduck.plot import style
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.wording.voice import call

_KINDS = {
    "position": ("Position", style.BLUE),
    "static": ("Static", "#e69f00"),
    "other": ("Other", style.FAINT),
}
_TYPES = {
    **dict.fromkeys((1, 2, 3), "Class A position"),
    **dict.fromkeys((18, 19), "Class B position"),
    **dict.fromkeys((6, 8, 25, 26), "Binary data"),
    **dict.fromkeys((7, 13), "Acknowledgement"),
    **dict.fromkeys((12, 14), "Safety text"),
    **dict.fromkeys((16, 20, 22, 23), "Link control"),
    4: "Base station",
    5: "Class A static",
    9: "Rescue aircraft",
    10: "Time inquiry",
    11: "Time response",
    15: "Interrogation",
    17: "GNSS correction",
    21: "Aid to navigation",
    24: "Class B static",
    27: "Long-range position",
}


@dataclass(frozen=True)
class Traffic:
    """`by_date` is by month, or by day if all positions lie in one month."""

    by_type: list[tuple[str, int | None, int]]
    by_hour: Floats
    by_date: dict[str, int]


def count(scene: Scene) -> Traffic:
    """Count every stored message."""
    hourly = fetch(scene.con, scene.space.sql("outputs/plot/hourly_positions"))
    hours, counts = hourly["hour"].astype("datetime64[h]"), hourly["n"]
    if not len(hours):
        raise NothingToDrawError(
            f"The database holds no positions. Give {call('load()', 'run')} some input."
        )
    first, last = hours[[0, -1]].astype("datetime64[M]")
    unit = "datetime64[D]" if first == last else "datetime64[M]"
    dates = np.arange(first, last + np.timedelta64(1, "M"), dtype=unit)
    by_date = np.bincount((hours.astype(unit) - dates[0]).astype(int), counts, len(dates))
    return Traffic(
        scene.rows("outputs/plot/message_types"),
        np.bincount(hours.astype(np.int64) % 24, counts, 24).astype(float),
        {str(date): int(n) for date, n in zip(dates, by_date, strict=True)},
    )


def draw(scene: Scene, options: PlotOptions) -> Figure:
    traffic = count(scene)
    figure = style.new_figure(11.5, max(3.2, 1 + 0.22 * len(traffic.by_type)))
    types, hours, dates = figure.subplots(1, 3, width_ratios=[0.9, 1, 1])
    _draw_types(figure, types, traffic.by_type)
    hours.bar(np.arange(24), traffic.by_hour, 0.85, align="edge", color=style.BLUE)
    hours.set(title="Positions by hour", xlabel="Hour of the day (UTC)", xticks=range(0, 25, 3))
    _draw_dates(dates, traffic.by_date)
    for axes in (hours, dates):
        axes.set_ylabel("Position reports")
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(style.short_ticks())
    stored = scene.summary.stored
    messages = style.some(sum(n for _, _, n in traffic.by_type), "message")
    subtitle = f"{messages} · {style.period(stored.first_ts, stored.last_ts)}"
    notes = ["All that was read, before any filter. A message of several lines counts once."]
    return style.caption(figure, options.title or "Traffic", subtitle, notes)


def _draw_types(figure: Figure, axes: Axes, rows: list[tuple[str, int | None, int]]) -> None:
    labels = [
        f"{_KINDS[kind][0]}, type not given" if n is None else f"{_TYPES.get(n, 'Type')} ({n})"
        for kind, n, _ in rows
    ]
    counts = [n for _, _, n in rows]
    colours = [_KINDS[kind][1] for kind, _, _ in rows]
    bars = axes.barh(range(len(rows)), counts, 0.75, color=colours, tick_label=labels)
    axes.bar_label(bars, [f"{n:,}" for n in counts], padding=3, size=7.5, color=style.GREY)
    axes.set(title="Messages by type", xlabel="Messages", xlim=(0, 1.4 * max(counts)))
    axes.set_ylim(max(len(rows), 5) - 0.4, -0.6)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(style.short_ticks())
    kinds = [look for kind, look in _KINDS.items() if any(row[0] == kind for row in rows)]
    if len(kinds) > 1:
        handles = [Patch(color=colour, label=label) for label, colour in kinds]
        figure.legend(handles=handles, loc="outside lower left", ncols=3)


def _draw_dates(axes: Axes, counts: dict[str, int]) -> None:
    dates = list(counts)
    axes.bar(range(len(dates)), list(counts.values()), 0.85, color=style.BLUE)
    if len(dates[0]) > len("2021-07"):
        days = [1, 5, 10, 15, 20, 25, len(dates)]
        axes.set_xticks([day - 1 for day in days], map(str, days))
        axes.set(title="Positions by day", xlabel=f"Day of {dates[0][:-3]} (UTC)")
    else:
        step = -(-len(dates) // 4)
        axes.set_xticks(range(0, len(dates), step), dates[::step])
        axes.set(title="Positions by month", xlabel="Month (UTC)")
