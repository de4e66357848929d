"""What the report's map holds, simplified and sampled to fit.

Tables go to the page column by column. Coordinates are whole numbers of 1e-5 degrees (about a
metre), and along a line each is the step from the one before.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any, Self

import numpy as np

from aisduck.engine.arrays import Floats, lend
from aisduck.engine.connection import scalar
from aisduck.plot import style
from aisduck.plot.coast import coast_in
from aisduck.plot.frame import Frame, frame_of
from aisduck.plot.lines import Lines, choose_periods, define_lines
from aisduck.plot.scene import Scene
from aisduck.report.ledger import words

UNITS_PER_DEGREE = 100_000
_METRES_PER_DEGREE = 111_195
_WORLD = Frame(-180, -85, 180, 85)

Table = dict[str, list[Any]]


@dataclass(frozen=True)
class Room:
    """About how many of each thing the map may hold."""

    reports: int = 4_000_000
    tracks: int = 40_000
    vertices: int = 500_000
    stops: int = 15_000
    outliers: int = 20_000
    other_vessels: int = 20_000

    def halved(self) -> Self:
        """Room for half as much."""
        return type(self)(*(max(getattr(self, field.name) // 2, 1) for field in fields(self)))


def map_data(scene: Scene, room: Room) -> tuple[dict[str, Any] | None, list[str]]:
    """The data for map.js, if there is anything to show, and notes on what is left out."""
    scene.space.view("outputs/report/places")
    frame = frame_of(scene, "track_points") or frame_of(scene, "places")
    if frame is None:
        return None, []
    notes = define_lines(scene, keeps_rejected=True)
    cost = room.reports // room.tracks
    notes += choose_periods(scene, frame, room.reports, is_framed=False, track_cost=cost)
    tracks = _table(scene, "tracks")
    lines, simplified = _lines(scene, frame, room.vertices)
    stops = _table(scene, "stops", most=room.stops)
    outliers = _table(scene, "outliers", most=room.outliers)
    shown = np.unique(np.array(tracks["mmsi"] + stops["mmsi"] + outliers["mmsi"], np.int64))
    with lend(scene.con, "shown", {"mmsi": shown}):
        vessels = _table(scene, "vessels", most=room.other_vessels, most_chars=60)
    notes += simplified + _left_out(scene, stops, outliers, vessels)

    mmsis = vessels.pop("mmsi")
    for table in (tracks, stops, outliers):
        table["vessel"] = np.searchsorted(mmsis, table.pop("mmsi")).tolist()
    for table in (stops, outliers):
        table |= {axis: _units(np.array(table[axis])).tolist() for axis in ("lon", "lat")}
    order = list(style.CATEGORIES)
    vessels["category"] = [order.index(name) for name in vessels.pop("ship_category")]
    owners = np.searchsorted(tracks["track_id"], lines.about["track_id"])
    # As text, because an id can pass the whole numbers that JavaScript holds exactly.
    tracks["track_id"] = list(map(str, tracks["track_id"]))
    return {
        "frame": vars(frame),
        "remark": coast_in(frame, frame.span_deg / 8000).remark if frame.span_deg < 5 else "",
        "n_tracks": scene.built.tracks,
        "units": UNITS_PER_DEGREE,
        "colours": {
            "sea": style.SEA,
            "land": style.LAND,
            "shore": style.SHORE,
            "river": style.RIVER,
        },
        "categories": list(style.CATEGORIES.values()),
        "phrases": _number_phrases(tracks, outliers),
        "vessels": vessels,
        "tracks": tracks,
        "lines": {
            "track": owners.tolist(),
            **_steps(lines.sizes, lines.paths.lon, lines.paths.lat),
        },
        "stops": stops,
        "outliers": outliers,
        "coasts": _coasts(frame),
    }, notes


def _table(scene: Scene, name: str, **values: object) -> Table:
    result = scene.con.execute(scene.space.sql(f"outputs/report/{name}", **values))
    table: Table = result.to_arrow_table().to_pydict()
    return table


def _lines(scene: Scene, frame: Frame, most_vertices: int) -> tuple[Lines, list[str]]:
    """Every vertex if they fit, and otherwise the finest simplification that does."""
    n_reports = scalar(scene.con, f"select sum(n_drawn) from {scene.space.ref('periods')}") or 0
    for metres in (0, 5, 20, 100, 500, 2500, 10_000)[n_reports > most_vertices :]:
        lines = Lines.fetch(scene, frame, metres / _METRES_PER_DEGREE, is_framed=False)
        if lines.sizes.sum() <= most_vertices:
            break
    note = f"Simplified: a line may pass up to {metres:,} m from a report."
    return lines, [note] if metres else []


def _left_out(scene: Scene, stops: Table, outliers: Table, vessels: Table) -> list[str]:
    built = scene.built
    totals = (
        (stops, built.stops, "Sampled: the longest {:,} of {:,} stops."),
        (outliers, sum(built.dropped.values()), "Sampled: {:,} of {:,} dropped reports."),
        (vessels, scene.summary.stored.vessels, "The search knows {:,} of {:,} vessels."),
    )
    return [text.format(len(t["mmsi"]), n) for t, n, text in totals if len(t["mmsi"]) < n]


def _number_phrases(tracks: Table, outliers: Table) -> list[str]:
    """Put numbers in place of the reasons, and return the phrases that they stand for."""
    numbers: dict[str, int] = {}
    for table, name in ((tracks, "start_reason"), (tracks, "end_reason"), (outliers, "reason")):
        phrases = ("; ".join(map(words, text.split(", "))) for text in table[name])
        table[name] = [numbers.setdefault(phrase, len(numbers)) for phrase in phrases]
    rules = tracks["rejected_by"]
    tracks["rejected_by"] = [numbers.setdefault(r, len(numbers)) if r else -1 for r in rules]
    return list(numbers)


@lru_cache(maxsize=1)
def _coasts(frame: Frame) -> list[dict[str, Any]]:
    """The whole world roughly, then ever smaller areas around the frame more finely."""
    width, height = frame.east - frame.west, frame.north - frame.south
    areas = [(_WORLD, 0.15, 50_000)]
    if frame.span_deg < 12:
        span = max(frame.span_deg * 8, 8)
        areas.append((frame.resized(1.5 * span / frame.squeeze, span), 0.008, 60_000))
    near = frame.resized(max(width * 3, 1 / frame.squeeze), max(height * 2, 0.6))
    areas.append((near, max(frame.span_deg / 8000, 0.0001), 140_000))
    coasts = []
    for area, pixel_deg, most_vertices in areas:
        while (coast := coast_in(area, pixel_deg)).n_points > most_vertices:
            pixel_deg *= 1.5
        layers = [_packed(rings) for rings in coast.layers]
        coasts.append(
            {
                "frame": vars(area),
                "layers": layers,
                "rivers": _packed(coast.rivers),
                "credit": coast.credit,
            }
        )
    return coasts


def _packed(lines: Sequence[Floats]) -> Table:
    points = np.concatenate([np.empty((0, 2)), *lines])
    return _steps(np.array([len(line) for line in lines]), *points.T)


def _steps(sizes: Any, lon: Floats, lat: Floats) -> Table:
    east, north = (np.diff(_units(degrees), prepend=0).tolist() for degrees in (lon, lat))
    return {"size": sizes.tolist(), "lon": east, "lat": north}


def _units(degrees: Floats) -> Any:
    return np.rint(degrees * UNITS_PER_DEGREE).astype(np.int64)
