"""The rows of a stored answer, for an export."""

from collections.abc import Iterator
from contextlib import contextmanager

from aisduck.analysis.filters.conditions import choose
from aisduck.engine.connection import Connection, load_spatial
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.space import Space
from aisduck.errors import AisduckError
from aisduck.export.selection import Selection
from aisduck.pipeline.answers import questions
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


@contextmanager
def answer_rows(con: Connection, selection: Selection, reporter: Reporter) -> Iterator[Space]:
    """Scratch space with the relation `exported`."""
    what = selection.what
    _require_answer(con, what)
    warn_if_outdated(con, reporter)
    load_spatial(con)
    with scratch(con, Settings()) as space:
        for name in {what, "vessels", "places"}:
            space.define("view", name, f"from {stored(con, name)}")
        space.view("outputs/export/answer", name="candidates", what=what)
        choose(space, selection.conditions, "exported")
        yield space


def _require_answer(con: Connection, what: str) -> None:
    """Refuse a table that is empty only because nobody has asked."""
    kinds = _ZONE_KINDS.get(what)
    if kinds and not any(zone.kind in kinds for zone in list_zones(con)):
        raise AisduckError(
            f"There is no {' or '.join(kinds)} yet. Add some with "
            f"{call('add_zones(file)', 'zones add FILE')}."
        )
    if what == "zones":
        return
    run, asked = run_with_timeline(con, what), questions(con)
    if what == "encounters" and what not in asked:
        raise AisduckError(f"Find the encounters first, with {call('encounters()', 'encounters')}.")
    if what != "encounters" and "port_calls" not in asked:
        raise AisduckError(
            f"aisduck {run.aisduck_version} built the tracks, and made no `{what}`. "
            + how_to_rebuild()
        )
