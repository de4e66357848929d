"""What the report's map holds, sampled and simplified to fit."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from aisduck.engine.arrays import changes, fetch
from aisduck.plot import style
from aisduck.plot.frame import Frame, frame_of
from aisduck.plot.lines import cuts_gaps
from aisduck.report import basemap
from aisduck.report.ledger import words
from aisduck.report.packing import (
    UNITS_PER_DEGREE,
    Table,
    first_rows,
    packed_lines,
    renumber,
    steps,
    table_of,
)
from aisduck.report.room import Room
from aisduck.report.simplify import simplify
from aisduck.report.sources import Sources
from aisduck.report.spans import cut_timeline, cut_tracks

# Of the room for lines, what the method's tracks get beside a timeline.
_SIDE_SHARE = 0.3


@dataclass
class Layers:
    """`tables` have ids and times that are still to be packed. `samples` says what is left out."""

    tables: dict[str, Table] = field(default_factory=dict)
    drawing: dict[str, Any] = field(default_factory=dict)
    samples: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def ship_layers(sources: Sources, room: Room) -> Layers:
    """The timeline, the tracks and the dropped reports. Defines `spans`, which totals rest on."""
    space, layers = sources.space, Layers()
    if sources.has_timeline:
        _add_lines(layers, sources, "period", room, cut_timeline(sources, room))
        layers.tables["stops"] = table_of(space, space.sql("outputs/report/map/stops"))
        del layers.tables["period_spans"]["line_id"]
    track_room = room.scaled(_SIDE_SHARE if sources.has_timeline else 0.6)
    _add_lines(layers, sources, "track", track_room, cut_tracks(sources, track_room))
    _add_method(layers, sources, room)
    basis = "period" if sources.has_timeline else "track"
    space.define("view", "spans", f"from {space.ref(f'{basis}_spans')}")
    counts = "count(distinct mmsi), count(distinct mmsi) filter (not is_drawn)"
    [(n_ships, n_missing)] = space.con.execute(
        f"select {counts} from {space.ref('spans')}"
    ).fetchall()
    if sources.run.has_timeline and not sources.has_timeline:
        layers.samples.append(
            "Until the build is brought up to date, the map and the ships' miles rest on the "
            "method's tracks, which leave out parts of each way."
        )
    if n_missing:
        layers.samples.append(
            f"The map shows a sample: {n_ships - n_missing:,} of {n_ships:,} ships in full."
        )
    return layers


def _add_lines(layers: Layers, sources: Sources, name: str, room: Room, step_s: int) -> None:
    space = sources.space
    rows = f"from {space.ref(f'{name}_vertices')} order by line_id, span_no, vertex_no"
    found = fetch(space.con, f"select * exclude (vertex_no) {rows}")
    starts = changes(found.pop("line_id")) | changes(found.pop("span_no"))
    time_s, lon, lat = found["time_s"], found["lon"], found["lat"]
    is_kept, metres = simplify(starts, time_s, lon, lat, room.vertices)
    line = starts.cumsum() - 1
    since_s = time_s - time_s[starts][line]
    sailed_m = (found["onward_mm"].cumsum() - found["onward_mm"]) / 1000
    sailed_m -= sailed_m[starts][line]
    vertices = packed_lines(np.bincount(line[is_kept]).tolist(), lon[is_kept], lat[is_kept])
    for key, values in (("seconds", since_s), ("metres", sailed_m)):
        vertices[key] = np.where(starts[is_kept], 0, steps(values[is_kept])).tolist()
    layers.drawing[f"{name}_vertices"] = vertices
    query = space.sql("outputs/report/map/spans", {"spans": f"{name}_spans"})
    layers.tables[f"{name}_spans"] = table_of(space, query)

    whose = "The method's tracks" if name == "track" and sources.has_timeline else "Lines"
    if step_s:
        layers.notes.append(f"{whose} take one report in every {step_s:,} s.")
    if metres:
        layers.notes.append(f"{whose} are simplified, and may pass {metres:,} m from a report.")


def _add_method(layers: Layers, sources: Sources, room: Room) -> None:
    """What a click on a track tells, and the reports that are in none."""
    space = sources.space
    tracks = table_of(space, space.sql("outputs/report/map/tracks"))
    renumber([layers.tables["track_spans"]], {"line_id": "track"}, tracks["track_id"])
    tracks["track_id"] = list(map(str, tracks["track_id"]))
    query = space.sql("outputs/report/map/dropped", filters=sources.filters)
    space.define("view", "dropped", query)
    dropped = first_rows(space, query, room.dropped)
    layers.drawing["phrases"] = _number_phrases(tracks, dropped["rows"])
    layers.tables |= {"tracks": tracks, "dropped": dropped["rows"]}

    if sources.has_timeline and space.count("lines") > space.count("drawn"):
        layers.notes.append(
            f"The method's tracks are a sample: {space.count('drawn'):,} of "
            f"{space.count('lines'):,}."
        )
    if dropped["total"] > room.dropped:
        layers.notes.append(
            f"The dropped reports are a sample: {room.dropped:,} of {dropped['total']:,}."
        )
    if tracks["track_id"] and not cuts_gaps(space.con, sources.run.settings):
        layers.notes.append("The method's tracks break where a vessel was silent for over an hour.")


def _number_phrases(tracks: Table, dropped: Table) -> list[str]:
    """Put numbers in place of the reasons, and return the phrases that they stand for."""
    numbers: dict[str, int] = {}
    for table, name in ((tracks, "start_reason"), (tracks, "end_reason"), (dropped, "reason")):
        phrases = ("; ".join(map(words, text.split(", "))) for text in table[name])
        table[name] = [numbers.setdefault(phrase, len(numbers)) for phrase in phrases]
    rules = tracks["rejected_by"]
    tracks["rejected_by"] = [rule and numbers.setdefault(rule, len(numbers)) for rule in rules]
    return list(numbers)


def add_base(layers: Layers, sources: Sources, room: Room) -> None:
    """Frame the map, and put the coast, the ports and the zones under it, unless it is empty."""
    space = sources.space
    if not (frame := _frame(sources)):
        return
    layers.tables["landmarks"] = basemap.landmarks(space, frame)
    layers.tables["outlines"], are_all = basemap.outlines(
        space, frame, sources.filters, room.outline
    )
    layers.notes += ["Not all zones are drawn."] * (not are_all)
    layers.notes += filter(None, [basemap.remark(frame)])
    colours = {"sea": style.SEA, "land": style.LAND, "shore": style.SHORE, "river": style.RIVER}
    layers.drawing |= {
        "frame": vars(frame),
        "is_boxed": sources.filters.bbox is not None,
        "units": UNITS_PER_DEGREE,
        "colours": colours,
        "coasts": basemap.coasts(frame),
    }


def _frame(sources: Sources) -> Frame | None:
    sources.space.view("outputs/report/map/shown", has_timeline=sources.has_timeline)
    frame = frame_of(sources.space, "shown")
    return frame and (Frame.of_bbox(bbox) if (bbox := sources.filters.bbox) else frame)
