"""One vessel under several methods: a map for each, above a timeline of its cuts and drops."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from aisduck.analysis.vessels import find_vessel
from aisduck.engine.arrays import Columns, Flags, changes
from aisduck.engine.connection import records, scalar
from aisduck.plot import maps, style, variants
from aisduck.plot.frame import Frame, frame_around
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.plot.variants import Variant
from aisduck.wording.voice import call

_SPLIT_MARKERS = {
    "gap": "s",
    "distance": "D",
    "speed_change": "^",
    "turn_rate": "o",
    "speed_deviation": "v",
}
_MOST_VECTOR_MARKS = 5000
# More marks than this would hide the track, so the map shows them as dots.
_MOST_SHAPES = 50
_DAY_S = 86_400
_STEPS_S = (10, 30, *(60 * minutes for minutes in (1, 2, 5, 10, 20, 30, 60, 120, 180, 360, 720)))

# A reason's label, and how its marks look.
Looks = dict[str, dict[str, Any]]


def draw(scene: Scene, options: PlotOptions) -> Figure:
    chosen = variants.choose(scene, options)
    mmsi = find_vessel(scene.con, options.vessel, scene.reporter)
    filters = scene.filters
    is_chosen = f"select {mmsi} in (select mmsi from {scene.space.ref('vessels')})"
    if not scalar(scene.con, is_chosen):
        raise scene.nothing(f"report of vessel {options.vessel}")
    results = variants.run(scene, mmsi, chosen)
    raw, shown = results[0].reports, results[0].inside.reports
    if not len(shown["ts"]):
        if filters.has_period or filters.bbox:
            raise scene.nothing(f"clean report of vessel {options.vessel}")
        raise NothingToDrawError(
            f"No report of vessel {options.vessel} passed the filter. See "
            f"{call(f'explain({mmsi})', f'explain {mmsi}')}."
        )
    frame = Frame.of_bbox(filters.bbox) if filters.bbox else frame_around(raw["lon"], raw["lat"])
    events = [_events(result.inside) for result in results]
    looks = _looks(events)
    figure, panels, notes = _lay_out(frame, len(results) + 1, len(looks))
    _draw_raw(panels[0][0], frame, raw)
    for (chart, timeline), result, own in zip(panels[1:], results, events, strict=True):
        _draw_variant(chart, frame, result, own, looks)
        _draw_timeline(timeline, result.inside.reports, own, looks)
    _draw_key(panels[0][1], looks)
    for _, timeline in panels[1:]:
        if (place := timeline.get_subplotspec()) and place.is_first_col():
            for row, label in enumerate(["Tracks", *looks]):
                beside = timeline.get_yaxis_transform()
                timeline.text(
                    0, row, f"{label} ", size=7, ha="right", va="center", transform=beside
                )
    has_dots = any(sum(rows.sum() for rows in own.values()) > _MOST_SHAPES for own in events)
    notes = [
        "The colour changes from one track to the next. A split (black) is marked at the report "
        "that begins the new track, once for each test that failed; dropped reports are red. "
        "Thresholds are those of the whole database, unless the heading names others."
        + f" More than {_MOST_SHAPES} marks on a map are drawn as dots."
        * has_dots,
        *notes,
    ]
    name, facts = _describe(scene, mmsi)
    when = style.period(*shown["ts"][[0, -1]].tolist())
    heading = " · ".join([*[name] * bool(options.title), facts, when, *filters.phrases()])
    return style.caption(figure, options.title or name, heading, notes)


def _describe(scene: Scene, mmsi: int) -> tuple[str, str]:
    vessel = records(scene.con, "from main.vessels where mmsi = ?", [mmsi])[0]
    label = (vessel["vessel_id"] or f"MMSI {mmsi}")[:60]
    facts = [style.CATEGORIES[vessel["ship_category"]][0]]
    facts += [f"{vessel['length_m']:g} m"] if vessel["length_m"] else []
    return f"{vessel['name'][:60]} ({label})" if vessel["name"] else label, ", ".join(facts)


def _events(result: Variant) -> dict[str, Flags]:
    named = {f"Split: {test}": rows for test, rows in result.splits.items()}
    named |= {f"Dropped: {reason}": rows for reason, rows in result.drops.items()}
    return {label.replace("_", " "): rows for label, rows in named.items() if rows.any()}


def _looks(events: list[dict[str, Flags]]) -> Looks:
    labels = list(dict.fromkeys(label for own in events for label in own))
    spare_splits, spare_drops = iter("ph<>*"), iter("x+1234|_")
    looks: Looks = {}
    for label in sorted(labels, key=lambda label: label.startswith("Dropped")):
        kind, reason = label.split(": ")
        if kind == "Split":
            marker = _SPLIT_MARKERS.get(reason.replace(" ", "_")) or next(spare_splits)
            looks[label] = {"marker": marker, "color": style.INK, "mfc": "none"}
        else:
            looks[label] = {"marker": next(spare_drops), "color": "#b2182b"}
        looks[label] |= {"ls": "", "mew": 0.6, "ms": 4}
    return looks


def _lay_out(frame: Frame, n: int, n_reasons: int) -> tuple[Figure, list[list[Axes]], list[str]]:
    n_columns = n if n <= 4 else 3
    n_rows = math.ceil(n / n_columns)
    width, height = maps.panel_size(frame, 5.0 if n == 2 else 3.8 if frame.shape < 1 else 3.3)
    strip = 0.17 * (n_reasons + 1.5)
    figure = style.new_figure(n_columns * (width + 0.5) + 0.6, n_rows * (height + strip + 1.1))
    figure.set_layout_engine("constrained")
    grid = figure.add_gridspec(2 * n_rows, n_columns, height_ratios=[height, strip] * n_rows)
    coast = maps.coast_for(frame, max(width, height))
    panels = []
    for row, column in (divmod(k, n_columns) for k in range(n)):
        chart, timeline = (figure.add_subplot(grid[2 * row + k, column]) for k in (0, 1))
        maps.base_map(chart, frame, coast, width, has_scale=row == column == 0)
        chart.tick_params(labelleft=column == 0)
        panels.append([chart, timeline])
    return figure, panels, [coast.remark, coast.credit]


def _draw_raw(chart: Axes, frame: Frame, raw: Columns) -> None:
    n = len(raw["ts"])
    paths = maps.Paths(raw["lon"], raw["lat"], np.arange(n) == 0)
    maps.draw_paths(chart, frame, paths, n, color=style.FAINT, lw=0.7)
    dots: dict[str, Any] = {
        "ls": "",
        "marker": ".",
        "ms": 2.5,
        "mew": 0,
        "rasterized": n > _MOST_VECTOR_MARKS,
    }
    chart.plot(frame.x(raw["lon"]), raw["lat"], color=style.INK, **dots)
    n_inside = int(raw["is_inside"].sum())
    chart.set_title(f"Raw\n{style.some(n_inside, 'report')}, joined in time order", size=9)


def _draw_key(axes: Axes, looks: Looks) -> None:
    """Name the timelines' rows, at the same heights."""
    axes.set(xlim=(0, 1), ylim=(len(looks) + 0.7, -0.7))
    axes.set_axis_off()
    for row, label in enumerate(["Tracks", *looks]):
        axes.text(0.9, row, label, size=8, ha="right", va="center")
        axes.plot(0.95, row, **looks.get(label, {"marker": "s", "color": style.BLUE}))


def _tracks(reports: Columns) -> tuple[Columns, Flags]:
    """The reports in tracks, track by track, and where each track starts."""
    kept = np.flatnonzero(reports["reason"] == "")
    order = kept[np.argsort(reports["track_id"][kept], kind="stable")]
    return {name: values[order] for name, values in reports.items()}, changes(
        reports["track_id"][order]
    )


def _draw_variant(
    chart: Axes, frame: Frame, result: Variant, events: dict[str, Flags], looks: Looks
) -> None:
    points, starts = _tracks(result.reports)
    paths = maps.Paths(points["lon"], points["lat"], starts)
    # The colours are those of the timeline, which has only the tracks that are inside.
    ids = np.unique(points["track_id"][points["is_inside"]])
    turn = np.searchsorted(ids, points["track_id"]) % len(style.CYCLE)
    for n, colour in enumerate(style.CYCLE):
        maps.draw_paths(
            chart, frame, paths.only(turn == n), len(turn), color=colour, lw=2.6, zorder=3
        )
    reports = result.inside.reports
    n_marks = sum(int(rows.sum()) for rows in events.values())
    for label, rows in events.items():
        look: dict[str, Any] = looks[label] | {"zorder": 4, "ms": 5}
        if n_marks > _MOST_SHAPES:
            look |= {
                "marker": ".",
                "mfc": look["color"],
                "mew": 0,
                "ms": 3.2 if n_marks < 800 else 1.5,
            }
        x, y = frame.x(reports["lon"][rows]), reports["lat"][rows]
        chart.plot(x, y, rasterized=n_marks > _MOST_VECTOR_MARKS, **look)
    label = style.method_label(result.settings).replace("method", "Method")
    source = result.settings.thresholds
    label += {"fit": "", "paper": ", the paper's thresholds"}.get(source, ", saved thresholds")
    n_tracks, n_dropped = int(_tracks(reports)[1].sum()), int((reports["reason"] != "").sum())
    counts = f"{style.some(n_tracks, 'track')}, {n_dropped:,} dropped"
    chart.set_title(f"{label}\n{counts}", size=9)


def _draw_timeline(axes: Axes, reports: Columns, events: dict[str, Flags], looks: Looks) -> None:
    points, starts = _tracks(reports)
    begins, ends = points["ts"][starts], points["ts"][np.roll(starts, -1)]
    colours = [style.CYCLE[n % len(style.CYCLE)] for n in range(len(begins))]
    is_large = len(begins) > _MOST_VECTOR_MARKS
    first, last = reports["ts"][[0, -1]]
    margin = max((last - first) / 40, np.timedelta64(10, "s"))
    axes.set_xlim(first - margin, last + margin)
    if colours:
        axes.hlines(np.zeros(len(begins)), begins, ends, colours, lw=6, rasterized=is_large)
    for row, (label, look) in enumerate(looks.items(), 1):
        axes.axhline(row, color=style.LAND, lw=0.5, zorder=0)
        if label in events:
            times = reports["ts"][events[label]]
            axes.plot(times, np.full(len(times), row), rasterized=is_large, **look)
    counts = [len(begins), *(events[label].sum() if label in events else 0 for label in looks)]
    axes.set_yticks(range(len(counts)), [f"{n:,}" for n in counts], size=7)
    axes.tick_params(axis="y", left=False, labelleft=False, labelright=True, pad=0)
    axes.spines["left"].set_visible(False)
    axes.set(ylim=(len(looks) + 0.7, -0.7), xlabel="Time (UTC)")
    axes.set_xticks(*time_ticks(first - margin, last + margin))


def time_ticks(first: np.datetime64, last: np.datetime64) -> tuple[NDArray[Any], list[str]]:
    """Up to four round times in a span, and their labels."""
    begin, end = np.array([first, last]).astype("datetime64[s]").astype(np.int64).tolist()
    whole_days = math.ceil((end - begin + 1) / 4 / _DAY_S) * _DAY_S
    step = next((step for step in _STEPS_S if end - begin < 4 * step), whole_days)
    times = np.arange(begin + step - begin % step, end + 1, step).astype("datetime64[s]")
    shown = slice(0, 10) if step >= _DAY_S else slice(11, 16 if step >= 60 else 19)
    # Where a time of day comes twice, its date goes with it.
    shown = slice(0, 16) if step < _DAY_S < end - begin else shown
    return times, [str(time)[shown].replace("T", "\n") for time in times]
