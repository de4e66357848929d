"""Map panels: coast, graticule, scale bar, and lines that are right across 180°."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from aisduck.engine.arrays import Flags, Floats
from aisduck.plot import style
from aisduck.plot.coast import Coast, coast_in
from aisduck.plot.frame import Frame, wrapped

# More vertices than this go into an SVG or PDF as an image.
_MOST_VECTOR_POINTS = 150_000
_MOST_SCALED_DEG = 25
_PIXELS_PER_INCH = 220


@dataclass(frozen=True)
class Paths:
    """Lines end to end. `starts` marks the first vertex of each."""

    lon: Floats
    lat: Floats
    starts: Flags

    def only(self, rows: Flags) -> Self:
        """Some of the vertices, which must be whole lines."""
        return type(self)(self.lon[rows], self.lat[rows], self.starts[rows])

    def in_frame(self, frame: Frame) -> tuple[Floats, Floats]:
        """x and y, with NaN between lines. A leg goes the short way round the globe.

        One that passes the far side from the frame's middle leaves at one edge and comes back
        at the other.
        """
        x, y = frame.x(self.lon), self.lat
        turns = np.round(np.diff(x, prepend=x[:1]) / 360) * 360
        over = np.flatnonzero((turns != 0) & ~self.starts)
        breaks = np.flatnonzero(self.starts)
        gap, pauses = np.full(len(over), np.nan), np.full(len(breaks), np.nan)
        at = np.concatenate([over, over, over, breaks])
        more_x = np.concatenate([x[over] - turns[over], gap, x[over - 1] + turns[over], pauses])
        more_y = np.concatenate([y[over], gap, y[over - 1], pauses])
        return np.insert(x, at, more_x), np.insert(y, at, more_y)


@dataclass(frozen=True)
class Atlas:
    """A figure of maps with one frame."""

    figure: Figure
    panels: list[Axes]
    frame: Frame
    notes: list[str]


def atlas(frame: Frame, n_panels: int = 1) -> Atlas:
    """A grid of empty maps."""
    n_columns = n_panels if n_panels < 3 else 2 if n_panels == 4 and frame.shape > 1 else 3
    n_columns = 4 if n_panels in (4, 7, 8, 10, 11, 12) and frame.shape <= 1 else n_columns
    n_rows = math.ceil(n_panels / n_columns)
    width, height = panel_size(frame, {1: 7.0, 2: 5.2}.get(n_columns, 3.7))
    figure = style.new_figure(n_columns * width + 1.5, n_rows * (height + 0.4) + 0.3)
    coast = coast_for(frame, max(width, height))
    panels = [figure.add_subplot(n_rows, n_columns, n + 1) for n in range(n_panels)]
    for n, axes in enumerate(panels):
        base_map(axes, frame, coast, width, has_scale=n == 0)
        axes.tick_params(labelleft=n % n_columns == 0, labelbottom=n + n_columns >= n_panels)
    return Atlas(figure, panels, frame, [coast.remark, coast.credit])


def panel_size(frame: Frame, longer_in: float) -> tuple[float, float]:
    """Room for a map, in inches. A sliver still gets enough for its labels."""
    return longer_in * min(max(frame.shape, 0.5), 1), longer_in / min(max(frame.shape, 1), 3)


def coast_for(frame: Frame, longer_in: float) -> Coast:
    """The coast for a map of this size. It reaches past the edges, so that its cut is hidden."""
    x, y = (frame.east - frame.west) / 100, (frame.north - frame.south) / 100
    # Not `resized`, which may move the frame by a whole turn, and the coast off the map.
    wider = Frame(frame.west - x, frame.south - y, frame.east + x, frame.north + y)
    return coast_in(wider, frame.span_deg / longer_in / _PIXELS_PER_INCH)


def base_map(axes: Axes, frame: Frame, coast: Coast, width_in: float, *, has_scale: bool) -> None:
    """Make the axes a map. A mile is as long east as north at the frame's middle latitude."""
    axes.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north), facecolor=style.SEA)
    axes.set_aspect(1 / frame.squeeze)
    axes.set_autoscale_on(False)
    axes.spines[:].set_visible(True)
    is_large = coast.n_points > _MOST_VECTOR_POINTS
    for n, rings in enumerate(coast.layers):
        if rings:
            path = Path.make_compound_path(*map(Path, rings))
            fill = style.SEA if n % 2 else style.LAND
            # Shore first and fill over it, which hides where a landmass is cut in two at 180°.
            for face, edge, width in (("none", style.SHORE, 0.9), (fill, fill, 0.25)):
                patch = PathPatch(path, fc=face, ec=edge, lw=width, zorder=0, joinstyle="round")
                # add_patch would walk every vertex to widen limits that are fixed.
                axes.add_artist(patch).set_rasterized(is_large)
    rivers = LineCollection(coast.rivers, colors=style.RIVER, linewidths=0.7, zorder=0.1)
    if coast.has_rough_rivers:
        # Dashed, as charts draw what is not surveyed.
        rivers.set(color=style.ROUGH_RIVER, linewidth=1.8, linestyle=(0, (4, 1.5)))
    axes.add_artist(rivers)
    for axis, signs, inches in (
        (axes.xaxis, "EW", width_in),
        (axes.yaxis, "NS", width_in / frame.shape),
    ):
        steps = [1, 3, 6, 10] if frame.span_deg > 100 else [1, 2, 5, 10]
        axis.set_major_locator(MaxNLocator(min(max(round(inches * 1.3), 4), 8), steps=steps))
        axis.set_major_formatter(FuncFormatter(lambda value, _, s=signs: degrees(value, s)))
    if has_scale and frame.north - frame.south < _MOST_SCALED_DEG:
        _scale_bar(axes, frame)


def degrees(value: float, signs: str) -> str:
    """A tick such as 61.5°W. `signs` are the letters for positive and negative."""
    value = round(float(wrapped(np.float64(value))), 6)
    letter = "" if abs(value) in (0, 180) else signs[value < 0]
    return f"{abs(value):.9g}°{letter}"


def _scale_bar(axes: Axes, frame: Frame) -> None:
    width_nm = (frame.east - frame.west) * frame.squeeze * 60.04
    decade = 10 ** math.floor(math.log10(width_nm / 5))
    length_nm = max(n * decade for n in (1, 2, 5) if n * decade <= width_nm / 4.99)
    ends = [0.035, 0.035 + length_nm / width_nm]
    place: dict[str, Any] = {"transform": axes.transAxes, "color": style.INK, "zorder": 9}
    axes.plot(ends, [0.035, 0.035], lw=1, marker="|", ms=4, **place)
    text = axes.text(sum(ends) / 2, 0.045, f"{length_nm:g} nm", size=7.5, **place)
    text.set(ha="center", va="bottom", path_effects=[withStroke(linewidth=2, foreground="white")])


def draw_paths(axes: Axes, frame: Frame, paths: Paths, n_in_all: int, **look: Any) -> None:
    """Draw lines in one colour. `n_in_all` is the number of vertices in the whole panel."""
    axes.plot(
        *paths.in_frame(frame),
        solid_capstyle="round",
        rasterized=n_in_all > _MOST_VECTOR_POINTS,
        **look,
    )
