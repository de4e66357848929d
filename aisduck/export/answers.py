"""The rows of a stored answer, for an export."""

from collections.abc import Iterator
from contextlib import contextmanager

from aisduck.analysis.filters.conditions import choose
from aisduck.analysis.filters.options import Filters
from aisduck.analysis.filters.rows import keep_rows
from aisduck.analysis.filters.ships import want_vessels
from aisduck.engine.connection import Connection, load_spatial
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.space import Space
from aisduck.errors import AisduckError
from aisduck.export.overhang import note_overhang
from aisduck.export.selection import Selection
from aisduck.pipeline.answers import questions
from aisduck.pipeline.runs import built_run
from aisduck.pipeline.upgrade import how_to_rebuild, run_with_timeline, warn_if_outdated
from aisduck.pipeline.zones import list_zones
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.wording.voice import call

_ZONE_KINDS = {
    "zones": ("zone", "gate"),
    "zone_visits": ("zone",),
    "gate_crossings": ("gate",),
}
# The stored tables that a kind of row needs, if more than its own and `vessels`.
_SOURCES = {
    **dict.fromkeys(("places", "port_calls", "routes"), ("places", "port_calls", "stops")),
    "zone_visits": ("zone_visits", "zones"),
}


@contextmanager
def answer_rows(con: Connection, selection: Selection, reporter: Reporter) -> Iterator[Space]:
    """Scratch space with the relation `exported`."""
    what, filters = selection.what, selection.filters
    _require_answer(con, what)
    warn_if_outdated(con, reporter)
    load_spatial(con)
    # Vessels are counted from the positions that the build had.
    files = built_run(con).file_ids if what == "vessels" else None
    with scratch(con, Settings(), files) as space:
        for name in ("vessels", *_SOURCES.get(what, (what,))):
            space.define("view", name, f"from {stored(con, name)}")
        want_vessels(space, filters, reporter)
        _define_candidates(space, what, filters)
        choose(space, selection.conditions, "exported")
        if what == "places":
            calls = f"from {space.ref('kept_port_calls')} semi join {space.ref('exported')}"
            space.define("view", "counted_calls", f"{calls} using (place_id)")
            note_overhang(space, "port_calls", "counted_calls", filters, reporter)
        elif what not in ("vessels", "zones", "routes"):
            note_overhang(space, what, "exported", filters, reporter)
        yield space


def _define_candidates(space: Space, what: str, filters: Filters) -> None:
    """Define `candidates`: the rows that the filters keep, but for `where`."""
    if what == "vessels":
        inputs = {"positions": keep_rows(space, "reports", filters, "positions")}
        space.table("outputs/filters/recounted_vessels", inputs)
        space.table("outputs/export/vessel_points", inputs, name="candidates", filters=filters)
        return
    items = keep_rows(space, "port_calls" if what in ("places", "routes") else what, filters)
    if what == "routes":
        space.view("outputs/filters/arrivals", {"calls": items}, filters=filters)
        space.view("answers/2_places/routes", {"port_calls": "arrivals"})
        space.view("outputs/export/route_lines", name="candidates")
        return
    if what == "places":
        columns = "* exclude (n_calls, n_ships), null as reach_m"
        space.define("view", "known_places", f"select {columns} from {space.ref('places')}")
        space.view("answers/2_places/places", {"port_calls": items}, name="recounted_places")
        items = "recounted_places"
    space.view("outputs/export/answer", {"items": items}, name="candidates", what=what)


def _require_answer(con: Connection, what: str) -> None:
    """Refuse a table that is empty only because nobody has asked."""
    kinds = _ZONE_KINDS.get(what)
    if kinds and not any(zone.kind in kinds for zone in list_zones(con)):
        raise AisduckError(
            f"There is no {' or '.join(kinds)} yet. Add some with "
            f"{call('add_zones(file)', 'zones add FILE')}."
        )
    if what in ("vessels", "zones"):
        return
    run, asked = run_with_timeline(con, what), questions(con)
    if what == "encounters" and what not in asked:
        raise AisduckError(f"Find the encounters first, with {call('encounters()', 'encounters')}.")
    if what != "encounters" and "port_calls" not in asked:
        raise AisduckError(
            f"aisduck {run.aisduck_version} built the tracks, and made no `{what}`. "
            + how_to_rebuild()
        )
