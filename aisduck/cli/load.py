"""`aisduck load` and `aisduck forget`, and the reading options that `run` shares."""

from collections import Counter
from typing import TYPE_CHECKING, Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, app
from aisduck.cli.summary import print_summary
from aisduck.cli.terminal import TerminalReporter, print_json, printable
from aisduck.errors import AisduckError, UsageError
from aisduck.reporter import Reporter

if TYPE_CHECKING:
    from aisduck.database import Database
    from aisduck.ingest.load import FileOutcome
    from aisduck.ingest.options import ReadOptions
    from aisduck.summary import Summary

INPUT_HELP = "Files, folders or globs; - is standard input."
Timezone = Annotated[
    str | None,
    typer.Option(
        metavar="ZONE",
        help="Zone of the input's times that state none, such as Europe/Paris.  [default: UTC]",
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=SOURCE",
        help="Read NAME (mmsi, ts, lat, lon, sog, cog ...) from the column SOURCE. Repeatable.",
    ),
]
DateOrder = Annotated[
    str | None,
    typer.Option(metavar="dmy|mdy", help="How to read a date such as 01/02/2024."),
]
_MAX_UNCHANGED_NAMED = 3


def read_options(
    timezone: str | None, columns: list[str] | None, date_order: str | None
) -> "ReadOptions":
    """The reading flags, checked."""
    from aisduck.ingest.options import ReadOptions

    named = {}
    for text in columns or []:
        name, _, source = text.partition("=")
        if not name.strip() or not source.strip():
            raise UsageError(f"--column takes NAME=SOURCE, such as lat=Breite, not {text!r}.")
        named[name.strip()] = source
    return ReadOptions(timezone=timezone, columns=named, date_order=date_order)


def tell_outcomes(outcomes: list["FileOutcome"], reporter: Reporter) -> None:
    """Name every file that did not simply load. Many unchanged ones are only counted."""
    n_unchanged = Counter(outcome.status for outcome in outcomes)["unchanged"]
    is_many = n_unchanged > _MAX_UNCHANGED_NAMED
    if is_many:
        reporter.note(f"{n_unchanged:,} files were already loaded.")
    for outcome in outcomes:
        if outcome.status == "failed":
            reporter.note(f"Error: {outcome.path}: {outcome.message}")
        elif outcome.message and not (is_many and outcome.status == "unchanged"):
            reporter.note(f"{outcome.path}: {outcome.message}")
    if outcomes and all(outcome.status in ("failed", "skipped") for outcome in outcomes):
        raise AisduckError("No input could be loaded. The database is as it was.")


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


@app.command()
def load(
    inputs: Annotated[list[str], typer.Argument(metavar="INPUT...", help=INPUT_HELP)],
    db: Db = DEFAULT_DB,
    timezone: Timezone = None,
    columns: Columns = None,
    date_order: DateOrder = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Load files without building tracks."""
    from aisduck.database import Database
    from aisduck.ingest.sources import find_sources

    reporter = TerminalReporter()
    options = read_options(timezone, columns, date_order)
    sources = find_sources(inputs, reporter)
    with Database(db, threads=threads, memory_limit=memory_limit, reporter=reporter) as database:
        outcomes = database.load_sources(sources, options)
        tell_outcomes(outcomes, reporter)
        conclude(database, database.summary(), outcomes, as_json)


@app.command()
def forget(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="A loaded file, folder or archive, or a file_id."),
    ],
    db: Db = DEFAULT_DB,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Take files out of the database, and rebuild without them."""
    from aisduck.database import Database

    with Database(
        db, create=False, threads=threads, memory_limit=memory_limit, reporter=TerminalReporter()
    ) as database:
        removed = database.forget(*files)
        if not as_json:
            print("".join(f"Forgot {printable(path)}\n" for path in removed))
        conclude(database, database.summary(), [], as_json, forgotten=removed)
