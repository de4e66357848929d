"""Average change of course over report count and hull area, before and after splitting."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colorizer import Colorizer, ColorizingArtist
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from aisduck.engine.arrays import Columns, Floats, fetch
from aisduck.engine.templates import render
from aisduck.plot import style
from aisduck.plot.lines import subtitle
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.wording.voice import arg

_PAPER_REPORTS, _PAPER_AREA_M2 = 100, 5e4
# Above this many tracks, dots would hide each other.
MOST_DOTS = 600
_CLASSES_DEG = (0, 5, 15, 30, 60, 90, 180)
# Without the palest yellow, in which a dot would be lost on white.
_SHADES = ListedColormap(colormaps["plasma"](np.linspace(0, 0.92, 256)))
_COLOURS = {"Before": style.FAINT, "After": style.BLUE}


@dataclass(frozen=True)
class Side:
    """The tracks "Before" or "After" splitting: their relation, and how many turn how much."""

    name: str
    changes_deg: Floats
    counts: Floats

    @classmethod
    def define(cls, scene: Scene, name: str, query: str) -> Self:
        scene.space.define("view", name, query)
        counting = scene.space.sql("outputs/plot/course_change_counts", {"smoothness": name})
        found = fetch(scene.con, counting)
        return cls(name, found["change_deg"], found["n"])

    @property
    def n_tracks(self) -> int:
        return int(self.counts.sum())

    @property
    def median_deg(self) -> float:
        middles = [(self.n_tracks + 1) // 2, self.n_tracks // 2 + 1]
        return float(self.changes_deg[np.searchsorted(self.counts.cumsum(), middles)].mean())

    @property
    def by_class(self) -> Floats:
        """The tracks in each class of change. One on a bound is in the class above it."""
        return np.histogram(self.changes_deg, _CLASSES_DEG, weights=self.counts)[0]


def sides(scene: Scene, *, is_log: bool) -> tuple[list[Side], str]:
    """Both sides, and words for the sample behind the first. There a vessel is one track."""
    shop, sample = scene.sample
    shop.finish(Settings(method="none"), Limits())
    return [
        Side.define(scene, name, render("outputs/plot/smoothness", ref, is_log=is_log))
        for name, ref in (("Before", shop.ref), ("After", scene.space.ref))
    ], sample


def pixels(scene: Scene, side: Side, *, is_log: bool, steps: int) -> Columns:
    """The column, row and mean change of course of each pixel that holds a track."""
    query = scene.space.sql(
        "outputs/plot/smoothness_pixels", {"smoothness": side.name}, is_log=is_log, steps=steps
    )
    return fetch(scene.con, query)


def draw(scene: Scene, options: PlotOptions) -> Figure:
    scene.require_tracks()
    is_log = not options.linear
    both, sample = sides(scene, is_log=is_log)
    shown = [side for side in both if side.n_tracks]
    wanted = "more than three reports" if is_log else "4 to 100 reports and at most 50,000 m²"
    if not shown:
        raise NothingToDrawError(
            f"No track has {wanted}, so there is no change of course to show."
            + f" Leave out {arg('linear')} to see larger tracks." * options.linear
        )
    figure = style.new_figure(1.8 + (3.3 if is_log else 4.1) * len(shown) + 3 * is_log, 4.2)
    grid = figure.add_gridspec(1, len(shown) + is_log, width_ratios=[4] * len(shown) + [3] * is_log)
    shades = Colorizer(_SHADES, PowerNorm(0.5, 0, 180))
    panels: list[Axes] = []
    marks = []
    for n, side in enumerate(shown):
        first = panels[0] if panels else None
        panels.append(axes := figure.add_subplot(grid[n], sharex=first, sharey=first))
        axes.set_title(f"{side.name} splitting: {style.some(side.n_tracks, 'track')}")
        axes.set_xlabel("Reports in the track")
        axes.tick_params(labelleft=n == 0)
        if is_log and side.n_tracks <= MOST_DOTS:
            _draw_dots(axes, scene, side, shades)
            marks.append("A dot is one track.")
        else:
            _draw_pixels(axes, scene, side, shades, is_log)
            marks.append("A pixel is the mean of its tracks; white has none.")
    panels[0].set_ylabel("Area of the track's convex hull")
    scale_note = _log_axes(panels) if is_log else _paper_axes(panels)
    label = "Average change of course (°): 0 is a straight line"
    key = ColorizingArtist(shades)
    figure.colorbar(key, ax=panels, label=label, ticks=_CLASSES_DEG, pad=0.03, aspect=28)
    if is_log:
        _draw_classes(figure.add_subplot(grid[-1]), shown)
    notes = [
        *dict.fromkeys(marks),
        f"Only tracks with {wanted} count.",
        *(f"There is none {side.name.lower()} splitting." for side in both if not side.n_tracks),
        "Before splitting, a vessel's reports are one track"
        + (f"; that side has {sample}." if sample else "."),
        scale_note,
    ]
    return style.caption(figure, options.title or "Smoothness of tracks", subtitle(scene), notes)


def _draw_dots(axes: Axes, scene: Scene, side: Side, shades: Colorizer) -> None:
    query = f"from {scene.space.ref(side.name)} order by avg_course_change_deg, n_points, 2"
    n_points, area_m2, change_deg = fetch(scene.con, query).values()
    size = float(np.clip(260 / side.n_tracks**0.5, 14, 60))
    colours = shades.to_rgba(change_deg)
    axes.scatter(n_points, np.maximum(area_m2, 1), size, colours, ec="white", lw=0.4, zorder=2)


def _draw_pixels(axes: Axes, scene: Scene, side: Side, shades: Colorizer, is_log: bool) -> None:
    steps = 6 if side.n_tracks < 20_000 else 10
    columns, rows, change_deg = pixels(scene, side, is_log=is_log, steps=steps).values()
    xs, ys = (np.arange(cells.min(), cells.max() + 2.0) for cells in (columns, rows))
    grid = np.full((len(ys) - 1, len(xs) - 1), np.nan)
    grid[rows - rows.min(), columns - columns.min()] = change_deg
    edges = (10 ** (xs / steps), 10 ** (ys / steps * 2)) if is_log else (xs - 0.5, ys * 500)
    axes.pcolormesh(*edges, grid, colorizer=shades, rasterized=True)


def _log_axes(panels: Sequence[Axes]) -> str:
    """Fit the axes to what is drawn. Returns a note on them."""
    corners = np.vstack([axes.dataLim.get_points() for axes in panels])
    (left, low), (right, high) = corners.min(axis=0) / [1.3, 3], corners.max(axis=0) * [1.3, 3]
    # Wide enough for two ticks, also around a single dot.
    right, high = max(right, left * 6), max(high, low * 300)
    shows_paper = left < _PAPER_REPORTS and low < _PAPER_AREA_M2 / 10
    shows_paper &= right > _PAPER_REPORTS or high > _PAPER_AREA_M2
    for axes in panels:
        axes.set(xscale="log", yscale="log", xlim=(left, right), ylim=(low, high))
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if right / left < 200 else (1,)))
        axes.yaxis.set_major_locator(LogLocator(100 if high / low > 1e9 else 10, numticks=12))
        axes.xaxis.set_major_formatter(style.short_ticks())
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _area(value)))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_minor_locator(NullLocator())
        if shows_paper:
            window = Rectangle((0.1, 0.01), _PAPER_REPORTS, _PAPER_AREA_M2, fill=False, ls="--")
            axes.add_artist(window).set(color=style.GREY, lw=0.7)
    note = "The paper's figure shows only what lies under the dashed line. " * bool(shows_paper)
    return note + "Areas under 1 m² are drawn at 1 m²." * bool(low < 1)


def _paper_axes(panels: Sequence[Axes]) -> str:
    for axes in panels:
        axes.set(xlim=(-0.5, _PAPER_REPORTS + 0.5), ylim=(0, _PAPER_AREA_M2))
        axes.axvline(3.5, color=style.INK, lw=0.8)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _area(value)))
    return "Left of the black line, a track is too short to have a change of course."


def _area(m2: float) -> str:
    return f"{m2:,g} m²" if m2 < 1e6 else f"{m2 / 1e6:,.0f} km²"


def _draw_classes(axes: Axes, shown: Sequence[Side]) -> None:
    places, height = np.arange(len(_CLASSES_DEG) - 1), 0.8 / len(shown)
    for n, side in enumerate(shown):
        bars = axes.barh(
            places - (n - (len(shown) - 1) / 2) * height,
            side.by_class / side.n_tracks,
            height,
            color=_COLOURS[side.name],
            label=f"{side.name}: median {side.median_deg:.1f}°",
        )
        labels = [style.share(count, side.n_tracks) for count in side.by_class]
        axes.bar_label(bars, labels, padding=3, size=7.5, color=style.GREY)
    axes.set_yticks(places, [f"{low}–{high}°" for low, high in pairwise(_CLASSES_DEG)])
    axes.set(title="Share of tracks by change of course", xticks=[], ylim=(-0.6, len(places) - 0.4))
    axes.set_xlim(0, 1.25 * axes.get_xlim()[1])
    axes.spines["bottom"].set_visible(False)
    axes.legend(loc="upper left", bbox_to_anchor=(0, 0), borderaxespad=0, handlelength=1)
