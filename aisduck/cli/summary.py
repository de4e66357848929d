"""Prints the summary: one screen, in which each indented group adds up to the line above it."""

import shlex
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from aisduck.cli.app import DEFAULT_DB
from aisduck.cli.terminal import print_json
from aisduck.errors import AisduckError
from aisduck.wording.text import cell, printable, some

if TYPE_CHECKING:
    from aisduck.analysis.summary import Built, Stored, Summary
    from aisduck.database import Database
    from aisduck.ingest.load import FileOutcome

_WIDTH = 100


def conclude(
    database: "Database",
    summary: "Summary",
    outcomes: list["FileOutcome"],
    as_json: bool,
    **more: object,
) -> None:
    """Print the closing summary, and exit with 1 if a file failed."""
    if as_json:
        print_json(vars(summary) | {"inputs": outcomes} | more)
    else:
        print_summary(summary, database.path)
    for warning in summary.warnings:
        database.reporter.note(f"Warning: {warning}")
    if failed := [outcome.path for outcome in outcomes if outcome.status == "failed"]:
        names = ", ".join(failed[:5]) + (" ..." if len(failed) > 5 else "")
        raise AisduckError(f"{len(failed)} of {len(outcomes)} files could not be loaded: {names}")


def print_summary(summary: "Summary", db: Path) -> None:
    """The counts, then what to try next."""
    _print_stored(summary.stored, db)
    if summary.built:
        _print_built(summary.built)
    flag = "" if db == DEFAULT_DB else f" --db {shlex.quote(str(db))}"
    if summary.advice or (summary.built and summary.built.tracks):
        print()
    for advice in summary.advice:
        text, _, command = advice.partition("\n")
        print(textwrap.fill(text, _WIDTH, break_on_hyphens=False))
        if command:
            print(f"      {printable(command)}")
    if summary.built and summary.built.tracks:
        print(f'Next: aisduck sql "select * exclude (geom) from tracks"{flag}')
        print(f"      aisduck report -o report.html{flag}")
        print(f"      aisduck explain MMSI{flag}")


def print_count(label: str, n: int, detail: str | Mapping[str, int] = "") -> None:
    """One line of the summary, with its breakdown beside it."""
    if not isinstance(detail, str):
        detail = ", ".join(f"{printable(name)}\0{count:,}" for name, count in detail.items())
    start = f"{label:<24}{n:>12,}  "
    lines = textwrap.wrap(detail, _WIDTH, initial_indent=start, subsequent_indent=" " * len(start))
    print("\n".join(lines).replace("\0", " ") or start.rstrip())


def _print_stored(stored: "Stored", db: Path) -> None:
    period = f", {cell(stored.first_ts)} to {cell(stored.last_ts)} UTC" if stored.first_ts else ""
    print(f"{db}: {some(stored.files, 'file')}, {some(stored.vessels, 'vessel')}{period}\n")
    print_count("Lines read", stored.lines)
    print_count("  position reports", stored.position_lines)
    print_count("  static reports", stored.static_lines)
    print_count("  other AIS messages", stored.other_lines)
    print_count("  headers, other text", stored.skipped_lines)
    print_count("  rejected", sum(stored.rejects.values()), stored.rejects)


def _print_built(built: "Built") -> None:
    settings = built.settings
    print_count("Positions", built.positions)
    print_count("  filtered out", sum(built.filtered.values()), built.filtered)
    print_count("  dropped by the method", sum(built.dropped.values()), built.dropped)
    print_count("  in tracks", built.track_points)

    how = f"method {settings.method}"
    if settings.method == "alpha":
        source = "fitted" if settings.thresholds == "fit" else f"from {settings.thresholds}"
        how += f", α = {settings.alpha:g}, thresholds {source}"
    how += "; only what the new files change was rebuilt" * built.is_incremental
    print_count("Legs judged", built.pairs, how)
    print_count("  split points", built.split_points, built.split_points_by_test)
    if built.rejoins is not None:
        lone = built.dropped.get("lone_report", 0)
        print_count(
            "Segments", built.segments, f"less {lone:,} lone reports and {built.rejoins:,} rejoins:"
        )
    typical = ""
    if built.tracks:
        typical = f"mean {built.mean_length_nm:,.2f} nm, median {built.median_points:,g} reports"
    print_count("Tracks", built.tracks, typical)
    if built.rejected_tracks:
        print_count(
            "  rejected by a rule", sum(built.rejected_tracks.values()), built.rejected_tracks
        )
    print_count("Stops", built.stops, f"with {some(built.voyages, 'voyage')} between them")
