"""Finds the vessel that a user means."""

from typing import Any

from aisduck.arguments import as_typed
from aisduck.engine.connection import Connection, records
from aisduck.engine.templates import render
from aisduck.errors import AisduckError
from aisduck.reporter import Reporter
from aisduck.wording.text import printable
from aisduck.wording.voice import typed

_MOST_NAMED = 10


def find_vessel(con: Connection, vessel: object, reporter: Reporter) -> int:
    """The `mmsi` of a vessel given by MMSI, by its source's own id, by name or by part of it."""
    text = as_typed(vessel)
    found = records(con, render("analysis/explain/matches", text=text))
    kind = found[0]["kind"] if found else None
    if kind in (None, "near"):
        hint = f"List them with: {typed('query', 'sql', 'select mmsi, name from vessels')}"
        hint = f"Did you mean one of these?{_listed(found)}" if found else hint
        raise AisduckError(f"The last build has no vessel {text!r}. {hint}")
    if len(found) > 1:
        what = f"have {text!r} in their name" if kind == "part" else f"are called {text!r}"
        raise AisduckError(f"{len(found):,} vessels {what}. Give one MMSI:{_listed(found)}")
    if kind == "part":
        reporter.note(f"Taking {text!r} for {found[0]['name']!r}, MMSI {found[0]['mmsi']}.")
    return int(found[0]["mmsi"])


def _listed(vessels: list[dict[str, Any]]) -> str:
    lines = [
        f"{row['mmsi']}  {row['name'] or row['vessel_id'] or ''}" for row in vessels[:_MOST_NAMED]
    ]
    lines += [f"and {len(vessels) - _MOST_NAMED:,} more"] * (len(vessels) > _MOST_NAMED)
    return printable("".join(f"\n  {line.rstrip()}" for line in lines))
