"""The histogram of reported speed, and reported against calculated speed."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from aisduck.engine.arrays import Integers
from aisduck.engine.templates import render
from aisduck.pipeline.workshop import Workshop
from aisduck.plot import style
from aisduck.plot.lines import scope
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.settings import Settings

STEP_KN = 0.5
# The most that an AIS message can say.
_TOP_SOG_KN = 102.2


def sog_counts(scene: Scene) -> Integers:
    """Rows of (cell, positions, those too slow, those too fast), over the scene's positions."""
    rows = scene.rows("outputs/plot/sog_counts", step=STEP_KN, top=_TOP_SOG_KN)
    return np.array(rows, np.int64).reshape(-1, 4)


def speed_counts(scene: Scene, shop: Workshop, top_kn: float) -> Integers:
    """Rows of (cell of reported speed, cell of calculated speed, legs)."""
    values = {"step": STEP_KN, "top": top_kn, "filters": scene.filters}
    query = render("outputs/plot/speed_counts", shop.ref, **values)
    return np.array(scene.con.execute(query).fetchall(), np.int64).reshape(-1, 3)


def draw(scene: Scene, options: PlotOptions) -> Figure:
    settings = scene.built.settings
    sogs = sog_counts(scene)
    if not len(sogs):
        raise NothingToDrawError("No position has a reported speed.")
    fastest = min((sogs[-1, 0] + 1) * STEP_KN, settings.sog_cap or math.inf)
    top_kn = 5.0 * math.ceil(max(fastest, 5) * 1.5 / 5)
    shop, sample = scene.leg_sample
    legs = speed_counts(scene, shop, top_kn)
    figure = style.new_figure(10.5, 4.2)
    left, right = figure.subplots(1, 2, width_ratios=[1.25, 1])
    _draw_histogram(left, sogs, settings)
    _draw_legs(figure, right, legs, fastest, top_kn)
    notes = [
        f"Left: every {'chosen' if scene.filters else 'stored'} position with a speed. Right: legs "
        "between reports that passed the filter, before splitting"
        + (f", from {sample}." if sample else "."),
        f"The top row holds all legs of {top_kn:g} kn or more." * bool(len(legs)),
    ]
    subtitle = f"{style.some(int(sogs[:, 1].sum()), 'report')} · {scope(scene)}"
    return style.caption(figure, options.title or "Speed", subtitle, notes)


def _draw_histogram(axes: Axes, sogs: Integers, settings: Settings) -> None:
    cells, total, slow, fast = sogs.T
    steps = np.arange(cells[-1] + 2) * STEP_KN
    kept = total - slow - fast
    axes.stairs(np.bincount(cells, total), steps, fill=True, color=style.FAINT, lw=0)
    axes.stairs(np.bincount(cells, kept), steps, fill=True, color=style.BLUE, lw=0)
    lowest, highest = settings.min_sog, settings.sog_cap
    groups = [(slow, style.FAINT, f"Below {lowest:g} kn, filtered out")]
    if highest is None:
        groups.append((kept, style.BLUE, f"{lowest:g} kn or more"))
    else:
        groups.append((kept, style.BLUE, f"{lowest:g} to {highest:g} kn"))
        groups.append((fast, style.FAINT, f"Above {highest:g} kn, filtered out"))
    for counts, colour, words in groups:
        axes.fill([], [], color=colour, label=f"{words}: {style.share(counts.sum(), total.sum())}")
    axes.legend(loc="upper right")
    axes.set(title="Reported speed", xlabel="Speed over ground (kn)", yscale="log")
    axes.set(ylabel=f"Reports per {STEP_KN:g} kn", xlim=(0, max(steps[-1] * 1.02, 5)))
    axes.set_ylim(0.7, max(total.max(), 10) ** 1.2)
    axes.yaxis.set_major_formatter(style.short_ticks())
    axes.yaxis.set_minor_formatter(NullFormatter())


def _draw_legs(figure: Figure, axes: Axes, legs: Integers, fastest: float, top_kn: float) -> None:
    axes.set(
        title="Reported against calculated speed",
        xlabel="Mean reported speed of a leg (kn)",
        ylabel="Speed from its positions and times (kn)",
    )
    if not len(legs):
        style.say_empty(axes, "No vessel has two reports with a speed that passed the filter.")
        return
    steps = np.arange(round(top_kn / STEP_KN) + 2) * STEP_KN
    grid = np.full((len(steps) - 1, len(steps) - 1), np.nan)
    grid[legs[:, 1], legs[:, 0]] = legs[:, 2]
    norm = LogNorm(1, max(legs[:, 2].max(), 10))
    mesh = axes.pcolormesh(steps, steps, grid, norm=norm, cmap="viridis_r", rasterized=True)
    axes.axline((0, 0), slope=1, color=style.RED, lw=0.8, ls="--", label="Equal speeds")
    axes.legend(loc="lower right")
    axes.set(xlim=(0, max(fastest, 5) + STEP_KN), ylim=(0, steps[-1]))
    style.log_bar(figure, mesh, "Legs", pad=0.03)
