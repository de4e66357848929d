"""All the data of a report: the map's layers, the tables, and the things that they name."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import numpy as np

from aisduck.analysis.filters.conditions import has_flags
from aisduck.engine.arrays import lend
from aisduck.engine.connection import records
from aisduck.plot import style
from aisduck.report.layers import add_base, ship_layers
from aisduck.report.packing import Table, first_rows, ids_in, renumber, shorten, table_of
from aisduck.report.room import Room
from aisduck.report.sources import Sources

_STEPS = "outputs/report/tables"
_MOST_CHARS = 80
# The lists hold single events, and are a sample if they are long. Totals always count all events.
_LISTS = {
    "call_rows": "port calls",
    "crossing_rows": "crossings",
    "visit_rows": "zone visits",
    "encounter_rows": "encounters",
}
_TOTALS = {
    "ship_totals": "ships",
    "place_totals": "places",
    "route_totals": "routes",
    "gate_totals": "daily counts at gates",
    "zone_totals": "zones",
}
# For each table of things, the columns that refer to it, and what the page calls them.
_REFERENCES = {
    "ships": {"mmsi": "ship", "other_mmsi": "other"},
    "places": {"place_id": "place", "previous_place_id": "origin"},
    "zones": {"zone_id": "zone"},
}


@dataclass(frozen=True)
class Content:
    """`data` is for the scripts. `samples` and `notes` say what it leaves out."""

    data: dict[str, Any]
    period: str
    samples: list[str]
    notes: list[str]


def content(sources: Sources, room: Room) -> Content:
    """As much as there is room for."""
    space = sources.space
    layers = ship_layers(sources, room)
    lists = _lists(sources, room)
    add_base(layers, sources, room)
    samples = layers.samples + _samples(lists)
    if any("sample" in text for text in samples):
        samples.append("The figures at the top and the tables of totals count everything.")
    [headline] = records(space.con, space.sql(f"{_STEPS}/headline"))
    first, last = (headline[name] for name in ("first_s", "last_s"))
    origin_s = int((first or 0) // 86400 * 86400)

    landmarks = layers.tables.pop("landmarks", {})
    tables = [*layers.tables.values(), *(each["rows"] for each in lists.values())]
    things = {name: _things(sources, name, tables, room) for name in _REFERENCES}
    renumber([landmarks], {"place_id": "place"}, things["places"]["place_id"])
    for name, references in _REFERENCES.items():
        renumber(tables, references, things[name].pop(next(iter(references))))
    order = list(style.CATEGORIES)
    things["ships"]["category"] = list(map(order.index, things["ships"].pop("ship_category")))
    for table in (*tables, *things.values(), landmarks):
        shorten(table, origin_s)
    # With nothing but lone reports, no count is known to be 0.
    is_followed = bool(space.count("timeline" if sources.run.has_timeline else "tracks"))
    data = {
        "origin_s": origin_s,
        "period": [(time or 0) - origin_s for time in (first, last)],
        "covered": [time - origin_s for time in _covered(sources)],
        "sailed_nm": headline["sailed_nm"],
        "is_followed": is_followed,
        "has_timeline": sources.has_timeline,
        "has_calls": sources.has_calls and is_followed,
        "has_encounters": sources.has_encounters,
        "categories": list(style.CATEGORIES.values()),
        "lists": lists,
        "landmarks": landmarks,
    }
    times = (None if t is None else datetime.fromtimestamp(t, UTC) for t in (first, last))
    period = style.period(*(time and time.replace(tzinfo=None) for time in times))
    return Content(data | things | layers.tables | layers.drawing, period, samples, layers.notes)


def _covered(sources: Sources) -> tuple[float, float]:
    """The time for which there is data of any ship, and which the report does not leave out."""
    space = sources.space
    [(first, last)] = space.con.execute(
        space.sql(f"{_STEPS}/covered", filters=sources.filters)
    ).fetchall()
    return first or 0, last or 0


def _lists(sources: Sources, room: Room) -> dict[str, dict[str, Any]]:
    space = sources.space
    values = {"filters": sources.filters, "has_timeline": sources.has_timeline}
    space.view("outputs/filters/arrivals", **values)
    space.view("answers/2_places/routes", {"port_calls": "arrivals"})
    space.table(f"{_STEPS}/ship_totals", **values)
    queries = {name: space.sql(f"{_STEPS}/{name}", **values) for name in _LISTS | _TOTALS}
    return {name: first_rows(space, query, room.rows) for name, query in queries.items()}


def _samples(lists: dict[str, dict[str, Any]]) -> list[str]:
    found = []
    for name, noun in (_LISTS | _TOTALS).items():
        held, total = len(next(iter(lists[name]["rows"].values()))), lists[name]["total"]
        if held < total:
            how = "a sample" if name in _LISTS else "cut short"
            found.append(f"The list of {noun} is {how}: {held:,} of {total:,}.")
    return found


def _things(sources: Sources, name: str, tables: list[Table], room: Room) -> Table:
    """The ships, places or zones that the tables refer to."""
    space = sources.space
    values = {
        "filters": sources.filters,
        "most": room.rows,
        "most_chars": _MOST_CHARS,
        "has_flags": has_flags(space),
        "has_timeline": sources.has_timeline,
    }
    ids = np.array(ids_in(tables, list(_REFERENCES[name])), np.int64)
    with lend(space.con, "named", {"id": ids}):
        return table_of(space, space.sql(f"{_STEPS}/{name}", **values))
