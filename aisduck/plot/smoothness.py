"""The pixel map of average change of course over report count and hull area."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import NullFormatter

from aisduck.engine.arrays import Floats
from aisduck.engine.templates import render
from aisduck.plot import style
from aisduck.plot.lines import subtitle
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits

_PAPER_REPORTS, _PAPER_AREA_M2 = 100, 5e4


class Pixels(NamedTuple):
    """Rows of (column, row, tracks, mean change of course), before and after splitting."""

    before: Floats
    after: Floats
    sample: str


def pixels(scene: Scene, *, is_log: bool, steps: int) -> Pixels:
    """Before splitting, each vessel's clean reports are one track."""
    shop, sample = scene.sample
    shop.finish(Settings(method="none"), Limits())
    before, after = (
        scene.con.execute(
            render("outputs/plot/smoothness", ref, is_log=is_log, steps=steps)
        ).fetchall()
        for ref in (shop.ref, scene.space.ref)
    )
    return Pixels(np.array(before).reshape(-1, 4), np.array(after).reshape(-1, 4), sample)


def draw(scene: Scene, options: PlotOptions) -> Figure:
    scene.require_tracks()
    is_log = not options.linear
    steps = 6 if scene.built.tracks < 20_000 else 10
    before, after, sample = pixels(scene, is_log=is_log, steps=steps)
    both = np.vstack([before, after]).astype(int)
    wanted = "more than three reports" if is_log else "4 to 100 reports and at most 50,000 m²"
    if not len(both):
        raise NothingToDrawError(f"No track has {wanted}, so there is no change of course to show.")
    xs: Floats
    ys: Floats
    if is_log:
        xs = 10 ** (np.arange(max(both[:, 0].max() + 2, 2 * steps + 3)) / steps)
        ys = 10 ** (np.arange(max(both[:, 1].max() + 2, 3 * steps)) / steps * 2)
    else:
        xs, ys = (
            np.arange(_PAPER_REPORTS + 2, dtype=float) - 0.5,
            np.linspace(0, _PAPER_AREA_M2, 101),
        )
    figure = style.new_figure(10, 4.4)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, rows, when in zip(panels, (before, after), ("Before", "After"), strict=True):
        mesh = _draw_pixels(axes, rows, xs, ys, is_log)
        axes.set_title(f"{when} splitting: {style.some(int(rows[:, 2].sum()), 'track')}")
        if not len(rows):
            text = f"No track has {wanted}."
            axes.text(0.5, 0.5, text, color=style.GREY, ha="center", transform=axes.transAxes)
    panels[0].set_ylabel("Area of the convex hull (m²)")
    ticks = [0, 5, 15, 30, 60, 90, 135, 180]
    figure.colorbar(mesh, ax=panels, label="Average change of course (°)", ticks=ticks, pad=0.02)
    notes = [
        f"Each pixel is the mean of its tracks; white has none. Only tracks with {wanted} count.",
        "Before splitting, a vessel's reports are one track"
        + (f"; that panel has {sample}." if sample else "."),
        "The dashed box is the range of the paper's figure. Hulls under 1 m² are drawn at 1 m²."
        * is_log,
    ]
    return style.caption(figure, options.title or "Smoothness of tracks", subtitle(scene), notes)


def _draw_pixels(axes: Axes, rows: Floats, xs: Floats, ys: Floats, is_log: bool) -> QuadMesh:
    grid = np.full((len(ys) - 1, len(xs) - 1), np.nan)
    grid[rows[:, 1].astype(int), rows[:, 0].astype(int)] = rows[:, 3]
    mesh = axes.pcolormesh(xs, ys, grid, norm=PowerNorm(0.5, 0, 180), rasterized=True)
    axes.set_xlabel("Reports in the track")
    if is_log:
        axes.set(xscale="log", yscale="log", xlim=(3, xs[-1]))
        window = Rectangle((1, 0.1), _PAPER_REPORTS - 1, _PAPER_AREA_M2, fill=False, ls="--")
        axes.add_artist(window).set(color=style.RED, lw=0.9)
    else:
        axes.axvline(3.5, color=style.INK, lw=0.8)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(style.short_ticks())
        axis.set_minor_formatter(NullFormatter())
    return mesh
