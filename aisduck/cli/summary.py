"""Prints the summary: one screen, in which each indented group adds up to the line above it."""

import shlex
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from aisduck.cli.app import DEFAULT_DB
from aisduck.cli.terminal import print_json
from aisduck.errors import AisduckError
from aisduck.reporter import Reporter
from aisduck.wording.text import WIDTH, printable

if TYPE_CHECKING:
    from aisduck.analysis.totals import Summary
    from aisduck.ingest.load import FileOutcome


def conclude(
    db: Path,
    reporter: Reporter,
    summary: "Summary",
    outcomes: list["FileOutcome"],
    as_json: bool,
    **more: object,
) -> None:
    """Print the closing summary, and exit with 1 if a file failed."""
    if as_json:
        print_json(vars(summary) | {"inputs": outcomes} | more)
    else:
        print_summary(summary, db)
    for warning in summary.warnings:
        reporter.note(f"Warning: {warning}")
    fail_if_any(outcomes)


def fail_if_any(outcomes: list["FileOutcome"]) -> None:
    """Exit with 1 if a file failed."""
    if failed := [outcome.path for outcome in outcomes if outcome.status == "failed"]:
        names = ", ".join(failed[:5]) + (" ..." if len(failed) > 5 else "")
        raise AisduckError(f"{len(failed)} of {len(outcomes)} files could not be loaded: {names}")


def print_summary(summary: "Summary", db: Path) -> None:
    """The counts, then what to try next."""
    print(f"{db}: {summary.stored.heading()}\n", *summary.counts(), sep="\n")
    flag = "" if db == DEFAULT_DB else f" --db {shlex.quote(str(db))}"
    if summary.advice or (summary.built and summary.built.tracks):
        print()
    for advice in summary.advice:
        text, _, command = advice.partition("\n")
        print(textwrap.fill(text, WIDTH, break_on_hyphens=False))
        if command:
            print(f"      {printable(command)}")
    if summary.built and summary.built.tracks:
        print(f'Next: aisduck sql "select * exclude (geom) from tracks"{flag}')
        print(f"      aisduck report -o report.html{flag}")
        print(f"      aisduck explain MMSI{flag}")
