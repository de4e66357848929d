"""The map of tracks, alone or beside the reports as they were before splitting."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from aisduck.engine.arrays import Columns, Flags, changes
from aisduck.engine.scratch import stored
from aisduck.plot import maps, style
from aisduck.plot.frame import Frame
from aisduck.plot.lines import Lines, choose_periods, define_lines, frame_tracks, subtitle
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import Scene

MOST_REPORTS = 2_000_000
_STEPS_ACROSS = 6000


class Group(NamedTuple):
    """The lines that share a colour."""

    label: str
    colour: str
    members: Flags


def draw(scene: Scene, options: PlotOptions) -> Figure:
    frame, notes = frame_tracks(scene)
    is_framed = scene.filters.bbox is not None
    notes += define_lines(scene)
    notes += choose_periods(scene, frame, MOST_REPORTS, is_framed=is_framed)
    lines = Lines.fetch(scene, frame, frame.span_deg / _STEPS_ACROSS, is_framed=is_framed)
    if not len(lines.sizes):
        raise scene.nothing("line")
    by, bins = options.by or "category", scene.built.settings.length_bins
    sheet = maps.atlas(frame, 2 if options.raw else 1)
    ids = lines.about["track_id"]
    groups = _groups(lines.about, changes(ids), by, bins)
    width = _line_width(lines, frame)
    _draw_lines(sheet.panels[-1], frame, lines, groups, width)
    tracks = style.some(int(changes(ids).sum()), "track")
    if options.raw:
        raw = _raw_lines(scene, is_framed)
        raw_groups = _groups(raw.about, np.ones(len(raw.sizes), bool), by, bins)
        _draw_lines(sheet.panels[0], frame, raw, raw_groups, width)
        sheet.panels[0].set_title("Raw: each vessel's reports, joined in time order")
        sheet.panels[1].set_title(f"Split: {tracks}")
        groups += raw_groups
    if by == "track":
        notes.insert(0, "The colour changes from one track to the next.")
    else:
        _legend(sheet.panels[-1], groups, by)
    title = options.title or ("Tracks" if by == "track" else f"Tracks by ship {by}")
    heading = f"{tracks} · {subtitle(scene, is_of_tracks=True)}"
    return style.caption(sheet.figure, title, heading, notes + sheet.notes)


def _raw_lines(scene: Scene, is_framed: bool) -> Lines:
    # A vessel's reports, also those in tracks that `where` leaves out.
    scene.space.define("view", "stored_track_points", f"from {stored(scene.con, 'track_points')}")
    query = scene.space.sql("outputs/plot/raw_points", is_framed=is_framed, filters=scene.filters)
    points = scene.con.execute(query).to_arrow_table()
    starts = changes(np.asarray(points["mmsi"]))
    firsts = points.filter(starts)
    about = {name: np.asarray(firsts[name]) for name in ("ship_category", "length_bin_m")}
    paths = maps.Paths(np.asarray(points["lon"]), np.asarray(points["lat"]), starts)
    return Lines(paths, np.diff(np.flatnonzero(starts), append=len(starts)), about)


def _groups(about: Columns, starts_track: Flags, by: str, bins: Sequence[int]) -> list[Group]:
    if by == "track":
        turn = (starts_track.cumsum() - 1) % len(style.CYCLE)
        return [Group("", colour, turn == n) for n, colour in enumerate(style.CYCLE)]
    if by == "category":
        kinds = about["ship_category"]
        return [Group(*look, kinds == name) for name, look in style.CATEGORIES.items()]
    edges = about["length_bin_m"]
    shades = colormaps["plasma"](np.linspace(0.86, 0, len(bins)))
    unknown = Group(
        style.bin_label(None, bins), style.CATEGORIES["NOTAVAILABLE"][1], edges != edges
    )
    known = zip(bins, shades, strict=True)
    return [*(Group(style.bin_label(e, bins), to_hex(c), edges == e) for e, c in known), unknown]


def _line_width(lines: Lines, frame: Frame) -> float:
    """Thinner as the lines cover more of the map."""
    x, y = lines.paths.in_frame(frame)
    crossings = np.nansum(np.hypot(np.diff(x) * frame.squeeze, np.diff(y))) / frame.span_deg
    return float(np.clip(2.6 / max(crossings, 0.7) ** 0.33, 0.3, 3))


def _draw_lines(axes: Axes, frame: Frame, lines: Lines, groups: list[Group], width: float) -> None:
    # The grey go underneath, and the rarest on top, where they can be seen.
    greys = {style.CATEGORIES[name][1] for name in ("OTHER", "NOTAVAILABLE")}
    for group in sorted(
        groups, key=lambda g: (g.colour not in greys, -lines.sizes[g.members].sum())
    ):
        if group.members.any():
            paths = lines.paths.only(np.repeat(group.members, lines.sizes))
            maps.draw_paths(axes, frame, paths, len(lines.paths.lon), color=group.colour, lw=width)


def _legend(axes: Axes, groups: list[Group], by: str) -> None:
    used = {group.label for group in groups if group.members.any()}
    colours = {group.label: group.colour for group in groups if group.label in used}
    axes.legend(
        handles=[Line2D([], [], color=c, lw=2.5, label=label) for label, c in colours.items()],
        title=f"Ship {by}",
        alignment="left",
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        borderaxespad=0,
        handlelength=1.4,
    )
