"""Route density: the distance sailed in each cell of a grid, over the cell's area."""

import math
from collections import defaultdict

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from aisduck.engine.arrays import Floats, fetch
from aisduck.plot import maps, style
from aisduck.plot.frame import Frame
from aisduck.plot.lines import define_lines, frame_tracks, subtitle
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene

_RADIUS_NM = 6371e3 / 1852
# DuckDB unpacks this many tracks at once, so long ones are counted in slices that fit in memory.
_VECTOR_ROWS = 2048
MOST_VERTICES = 1_000_000


def sailed_nm(scene: Scene, frame: Frame, n_across: int, *, by_category: bool) -> dict[str, Floats]:
    """For each ship category (or for "", all), the miles in each cell. Rows run south to north."""
    n_columns = max(round(n_across * min(frame.shape, 1)), 1)
    n_rows = max(round(n_across / max(frame.shape, 1)), 1)
    values = vars(frame) | {"n_columns": n_columns, "n_rows": n_rows, "by_category": by_category}
    n_tracks, n_points = _size(scene)
    n_slices = math.ceil(n_points * min(_VECTOR_ROWS / n_tracks, 1) / MOST_VERTICES)
    grids: defaultdict[str, Floats] = defaultdict(lambda: np.zeros((n_rows, n_columns)))
    for part in range(n_slices):
        query = scene.space.sql("outputs/plot/density", n_slices=n_slices, slice=part, **values)
        cells = fetch(scene.con, query)
        for name in set(cells["ship_category"]):
            own = cells["ship_category"] == name
            grids[name][cells["row_no"][own], cells["column_no"][own]] += cells["sailed_nm"][own]
    return {name: grids[name] for name in ("", *style.CATEGORIES) if grids[name].any()}


def per_square_nm(grid: Floats, frame: Frame) -> Floats:
    """Each cell's value over its area, which shrinks towards the poles."""
    n_rows, n_columns = grid.shape
    bands = np.diff(np.sin(np.radians(np.linspace(frame.south, frame.north, n_rows + 1))))
    areas = _RADIUS_NM**2 * np.radians(frame.east - frame.west) / n_columns * bands
    return np.asarray(grid / areas[:, None])


def draw(scene: Scene, options: PlotOptions) -> Figure:
    frame, notes = frame_tracks(scene)
    notes += define_lines(scene)
    by_category = options.by is not None
    # Few tracks on a fine grid would be only a map of lines.
    n_across = int(np.clip(30 * _size(scene)[1] ** 0.25, 300, 600) * (1 - 0.4 * by_category))
    grids = sailed_nm(scene, frame, n_across, by_category=by_category)
    if not grids:
        raise NothingToDrawError("No track covers any distance inside the map's frame.")
    densities = {name: per_square_nm(grid, frame) for name, grid in grids.items()}
    values = np.concatenate([density[density > 0] for density in densities.values()])
    high = float(np.quantile(values, 0.999))
    norm = LogNorm(min(float(np.quantile(values, 0.1)), high / 20), high)
    shades = ListedColormap(colormaps["inferno_r"](np.linspace(0.1, 1, 256)))

    sheet = maps.atlas(frame, len(grids))
    extent = (frame.west, frame.east, frame.south, frame.north)
    for axes, (name, density) in zip(sheet.panels, densities.items(), strict=True):
        image = axes.imshow(
            np.ma.masked_equal(density, 0),
            shades,
            norm,
            aspect=1 / frame.squeeze,
            interpolation="nearest",
            origin="lower",
            extent=extent,
            zorder=2,
        )
        if name:
            axes.set_title(f"{style.CATEGORIES[name][0]}: {_miles(grids[name].sum())}")
    label, shrink = "Distance sailed per area (nm per nm²)", 0.7 if len(grids) < 4 else 0.5
    style.log_bar(
        sheet.figure, image, label, ax=sheet.panels, extend="both", shrink=shrink, pad=0.02
    )
    cell_nm = np.radians(frame.span_deg) * _RADIUS_NM / n_across
    notes.insert(0, f"Counted along every leg, in cells of {float(f'{cell_nm:.2g}'):g} nm.")
    total = _miles(sum(grid.sum() for grid in grids.values()))
    title = options.title or "Route density" + " by ship category" * by_category
    heading = f"{total} in tracks · {subtitle(scene, is_of_tracks=True)}"
    return style.caption(sheet.figure, title, heading, notes + sheet.notes)


def _size(scene: Scene) -> tuple[int, int]:
    """The number of tracks, and of their reports."""
    query = f"select count(*), sum(n_points) from {scene.space.ref('tracks')}"
    [(n_tracks, n_points)] = scene.con.execute(query).fetchall()
    return n_tracks, n_points


def _miles(nm: float) -> str:
    return f"{nm:,.0f} nm" if nm >= 10 else f"{nm:.2g} nm"
