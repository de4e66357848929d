"""The five metrics' distributions by length bin, with the cuts marked."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from aisduck.engine.templates import render
from aisduck.pipeline.workshop import Workshop
from aisduck.plot import style
from aisduck.plot.lines import subtitle
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.thresholds.limits import TWO_SIDED, Limits, Threshold


class Metric(NamedTuple):
    """How a metric is drawn: on a scale that is linear up to `unit`, and logarithmic beyond."""

    label: str
    unit: float
    cells_per_unit: int
    first_tick: float


# Gaps come in whole seconds and speeds in tenths of a knot; the cells are no finer than that.
METRICS = {
    "gap_s": Metric("Time gap (s)", 5.0, 5, 10),
    "distance_nm": Metric("Distance (nm)", 0.005, 5, 0.01),
    "speed_change_kn": Metric("Speed change (kn)", 0.8, 8, 1),
    "turn_rate_deg_s": Metric("Turn rate (°/s)", 0.15, 4, 1),
    "speed_deviation_kn": Metric("Reported − calculated speed (kn)", 0.4, 4, 1),
}

# For each length bin: the cell, its legs, and those of them outside the range.
Histograms = dict[int | None, list[tuple[int, int, int]]]


def histograms(scene: Scene, shop: Workshop, limits: Limits, name: str) -> Histograms:
    """The distribution of one metric."""
    metric = METRICS[name]
    query = render(
        "outputs/plot/metric_counts",
        shop.ref,
        metric=name,
        unit=metric.unit,
        per_unit=metric.cells_per_unit,
        limits=limits,
        filters=scene.filters,
    )
    found: Histograms = {}
    for edge, *counts in scene.con.execute(query).fetchall():
        found.setdefault(edge, []).append(tuple(counts))
    return found


def draw(scene: Scene, options: PlotOptions) -> Figure:
    settings, limits = scene.built.settings, Limits.stored(scene.con)
    shop, sample = scene.leg_sample
    counted = {name: histograms(scene, shop, limits, name) for name in METRICS}
    edges = [edge for edge in (*settings.length_bins, None) if edge in counted["gap_s"]]
    if not edges:
        raise NothingToDrawError("No vessel has two reports that passed the filter.")
    figure = style.new_figure(12, 1.0 + 0.52 * max(len(edges), 3))
    panels = figure.subplots(1, len(METRICS), width_ratios=[1, 1, 1, 1.15, 1.3])
    for axes, name in zip(panels, METRICS, strict=True):
        ranges = [limits.find(name, edge) for edge in edges]
        _draw_metric(axes, name, [counted[name].get(edge, []) for edge in edges], ranges)
    sizes = [sum(n for _, n, _ in counted["gap_s"][edge]) for edge in edges]
    labels = [
        f"{style.bin_label(edge, settings.length_bins)}\n{style.some(n, 'leg')}"
        for edge, n in zip(edges, sizes, strict=True)
    ]
    panels[0].set_yticks(0.35 - np.arange(len(edges)), labels)
    handles = [
        Patch(color=style.BLUE, label="Within the range"),
        Patch(color=style.RED, label="Outside it, with their share"),
        Line2D([], [], color=style.INK, marker="|", ms=10, ls="", label="Threshold"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    notes = [
        "Bar heights follow the square root of the count. Axes are linear near 0 and logarithmic "
        "beyond; the end bars take in what lies further out.",
        sample and f"The legs are those of {sample}; the thresholds are those of all.",
        "The thresholds are those of the whole build." * bool(scene.filters and not sample),
    ]
    if settings.method != "alpha":
        notes.append(f"Method {settings.method} sets no threshold on a metric that shows none.")
    title = options.title or "The five metrics by ship length"
    return style.caption(
        figure, title, f"{style.some(sum(sizes), 'leg')} · {subtitle(scene)}", notes
    )


def _draw_metric(
    axes: Axes, name: str, rows: list[list[tuple[int, int, int]]], ranges: list[Threshold | None]
) -> None:
    metric = METRICS[name]
    axes.set(xlabel=metric.label, yticks=[], ylim=(0.95 - len(rows), 1))
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    if not any(rows):
        style.say_empty(axes, "The input has no values for this metric.")
        return

    def place(value: float) -> float:
        return math.asinh(value / metric.unit) * metric.cells_per_unit

    bounds = [
        [place(b) for b in (r.lower, r.upper) if b is not None and math.isfinite(b)] if r else []
        for r in ranges
    ]
    every = np.array([cell for row in rows for cell in row])
    reach = np.quantile(abs(every[:, 0]), 0.999, weights=every[:, 1], method="inverted_cdf")
    least = place(metric.first_tick)
    high = math.ceil(max(float(reach), least, *(abs(b) for own in bounds for b in own))) + 2
    low = -high if name in TWO_SIDED else 0
    steps = np.arange(low, high + 2) - 0.5
    for n, (row, own) in enumerate(zip(rows, bounds, strict=True)):
        axes.axhline(-n, color=style.FAINT, lw=0.4)
        axes.vlines(own, -n, 0.82 - n, color=style.INK, lw=0.9, zorder=3)
        if not row:
            continue
        cells, total, outside = np.array(row).T
        total, outside = (
            np.bincount(cells.clip(low, high) - low, counts, high - low + 1)
            for counts in (total, outside)
        )
        heights = 0.8 * np.sqrt(total / total.max())
        middle = heights * (1 - outside / np.maximum(total, 1)) - n
        axes.stairs(middle, steps, baseline=-n, fill=True, color=style.BLUE, lw=0)
        axes.stairs(heights - n, steps, baseline=middle, fill=True, color=style.RED, lw=0)
        if own:
            text = style.share(outside.sum(), total.sum())
            axes.text(high + 0.5, 0.62 - n, text, color=style.RED, size=7, ha="left")
    ticks = [0.0, *(metric.first_tick * 10**k for k in range(9))]
    ticks = [tick for tick in ticks if place(tick) <= high + 0.5]
    ticks = ticks if len(ticks) <= (4 if low else 6) else [0.0, *ticks[1::2]]
    ticks += [-tick for tick in ticks[1:]] if low else []
    axes.set_xticks([place(tick) for tick in ticks], [style.short(tick) for tick in ticks])
    axes.set_xlim(low - 0.5, high + 0.5 + 0.2 * (high - low))
