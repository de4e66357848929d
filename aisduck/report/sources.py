"""The stored tables that a report reads, whichever release and options made them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from aisduck.analysis.filters.options import Filters
from aisduck.analysis.filters.rows import keep_rows
from aisduck.analysis.filters.ships import want_vessels_where
from aisduck.engine.connection import Connection, load_spatial
from aisduck.engine.scratch import create_like, scratch, stored
from aisduck.engine.space import Space
from aisduck.pipeline.answers import questions
from aisduck.pipeline.runs import Run, built_run, has_its_input
from aisduck.reporter import Reporter

# The answers that the filters choose from, and the names of what they keep.
_CHOSEN = {
    "port_calls": "calls",
    "zone_visits": "visits",
    "gate_crossings": "crossings",
    "encounters": "meetings",
}
_ANSWERS = ("places", "zones", *_CHOSEN)


@dataclass(frozen=True)
class Sources:
    """A space with the build's tables, and the answers that the filters choose."""

    space: Space
    run: Run
    filters: Filters
    reporter: Reporter
    # The timeline's lines are drawn from the positions, so those must be as the build found them.
    has_timeline: bool
    has_calls: bool
    has_encounters: bool


@contextmanager
def open_sources(con: Connection, filters: Filters, reporter: Reporter) -> Iterator[Sources]:
    """Works on a read-only connection. An answer that the file lacks is an empty table."""
    run = built_run(con)
    asked = questions(con) if run.has_timeline else {}
    has_calls = "port_calls" in asked
    load_spatial(con)
    with scratch(con, run.settings, run.file_ids) as space:
        names = ["vessels", "tracks", "track_points", "outliers", "stops"]
        for name in [*names, *["timeline"] * run.has_timeline, *_ANSWERS * has_calls]:
            space.define("view", name, f"from {stored(con, name)}")
        for name in _ANSWERS * (not has_calls):
            create_like(space, name)
        want_vessels_where(space, filters, reporter)
        for what, name in _CHOSEN.items():
            kept = keep_rows(space, what, filters) if has_calls else what
            space.define("table", name, f"from {space.ref(kept)}")
        has_timeline = run.has_timeline and has_its_input(con, run)
        yield Sources(space, run, filters, reporter, has_timeline, has_calls, "encounters" in asked)
