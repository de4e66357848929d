"""Loads files into a database, each wholly or not at all, and takes them out again."""

import os
import re
from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePath
from typing import Any

import duckdb
import pyarrow as pa

from aisduck.engine.connection import Connection, thread_count, transaction
from aisduck.engine.interrupts import is_interrupt
from aisduck.engine.shortages import shortage
from aisduck.engine.store.linked import is_linked, relinking
from aisduck.engine.templates import render
from aisduck.errors import AisduckError
from aisduck.ingest import registry
from aisduck.ingest.frames import as_arrow, identify
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.problems import EmptyError, NotAisError, OwnOutputError, UnreadableError
from aisduck.ingest.read import Reading
from aisduck.ingest.sources import Source, printable, stored_path
from aisduck.ingest.storing import store_batches
from aisduck.ingest.summary import FileSummary
from aisduck.reporter import Reporter
from aisduck.wording.voice import either, typed

# Names never decide how a file is read; only whether one that holds no AIS data is a failure.
_DATA_NAME = re.compile(r"(?i)\.(csv|tsv|nmea|ais|jsonl|ndjson|parquet|gz|zst|bz2|xz|zip)$")
_DOCUMENT_NAME = re.compile(r"(?i)^\W*_*(read_?me|licen[cs]e|copying|notice)|\.(md|pdf|html?|rst)$")
_WRITE_ERRORS = (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException)


@dataclass(frozen=True)
class FileOutcome:
    """What became of one source."""

    path: str
    status: str  # loaded, replaced, unchanged, skipped or failed
    message: str | None = None
    file_id: int | None = None


# Stores a source's rows, and gives their new file_id and their summary to be registered.
Fill = Callable[[Source, ReadOptions], AbstractContextManager[tuple[int, FileSummary]]]
# Builds tracks without some files, and calls their removal in the transaction that stores them.
Rebuild = Callable[[Set[int], Callable[[], None]], None]


def load_sources(
    con: Connection,
    sources: Sequence[Source],
    options: ReadOptions,
    reporter: Reporter,
    fill: Fill | None = None,
) -> list[FileOutcome]:
    """Load what is new. A file that cannot be read fails alone; its outcome says why."""
    by_path = {source.path: source for source in sources}
    outcomes = []
    for source in sources:
        name = PurePath(source.path).name
        if len(sources) > 1 and _DOCUMENT_NAME.search(name):
            source = replace(source, named=False)
        try:
            with _plain_write_errors():
                plan = registry.plan_source(con, source, options, by_path)
                outcome = _carry_out(con, plan, source, source.path, source.stat, reporter, fill)
        except UnreadableError as error:
            outcome = _unread(source, name, error)
        outcomes.append(outcome)
    return outcomes


def load_table(
    con: Connection, table: Any, name: str | None, options: ReadOptions, reporter: Reporter
) -> FileOutcome:
    """Load an Arrow table or a pandas or Polars DataFrame. `name` stands for its path."""
    rows = as_arrow(table)
    seen = identify(rows, name and printable(name))
    try:
        with _plain_write_errors():
            plan = registry.plan_table(con, seen, options)
            outcome = _carry_out(con, plan, rows, seen.path, seen.stat, reporter, identity=seen)
    except UnreadableError as error:
        return FileOutcome(seen.path, "failed", str(error))
    is_new = outcome.status == "loaded"
    if is_new and outcome.file_id and (note := registry.overlap_note(con, outcome.file_id)):
        reporter.note(f"{seen.path}: {note}")
    return outcome


def forget(con: Connection, targets: Sequence[str], rebuild: Rebuild | None = None) -> list[str]:
    """Take out the files with these paths or ids, or inside these folders or zip files."""
    doomed = _find_files(con, targets)

    def remove() -> None:
        with relinking(con, is_wanted=is_linked(con)):
            for file_id in doomed:
                registry.remove(con, file_id)

    if rebuild:
        rebuild(doomed.keys(), remove)
    else:
        with transaction(con):
            remove()
    return list(doomed.values())


def _find_files(con: Connection, targets: Sequence[str]) -> dict[int, str]:
    doomed: dict[int, str] = {}
    for target in map(str, targets):
        given, path = printable(target), stored_path(target)
        inside = {"folder": path.rstrip(os.sep) + os.sep, "archive": f"{path}/"}
        query = render("plumbing/ingest/find_files", ref=str, given=given, path=path, **inside)
        found = con.execute(query).fetchall() if target else []
        if not found:
            raise AisduckError(
                f"No loaded file matches {given!r}, so nothing was forgotten. "
                f"List them with: {typed('query', 'sql', 'select file_id, path from files')}"
            )
        for file_id, stored, is_copy in found:
            # If the original is gone, this is the same file under a new name.
            if is_copy and Path(stored).exists():
                raise AisduckError(
                    f"{given} is only a copy of {stored}, so nothing was forgotten. "
                    f"To take out their rows: {typed('forget', 'forget', file_id)}"
                )
            doomed[file_id] = stored
    return doomed


def _unread(source: Source, name: str, error: UnreadableError) -> FileOutcome:
    if not source.named and _DOCUMENT_NAME.search(name):
        return FileOutcome(source.path, "skipped", "Skipped: it holds no AIS data.")
    is_harmless = isinstance(error, EmptyError | OwnOutputError)
    expected = source.named or (_DATA_NAME.search(name) and not is_harmless)
    if isinstance(error, NotAisError) and not expected:
        return FileOutcome(source.path, "skipped", f"Skipped. {error}")
    return FileOutcome(source.path, "failed", str(error))


def _carry_out(
    con: Connection,
    plan: registry.Plan,
    source: Source | pa.Table,
    path: str,
    stat: str | None,
    reporter: Reporter,
    fill: Fill | None = None,
    identity: registry.Sighting | None = None,
) -> FileOutcome:
    if plan.same_as is not None:
        if plan.sighting:
            with transaction(con):
                registry.remember(con, plan.same_as, plan.sighting)
        return FileOutcome(path, "unchanged", plan.message, plan.same_as)

    if fill is None and is_linked(con):
        raise AisduckError(
            "This database keeps its rows as Parquet. Add files to it "
            + either(
                "inside `on_cluster(Cluster(..., keep_parquet=True))`.",
                "with `aisduck run --cluster ... --work-dir ... --keep-parquet`.",
            )
        )
    fill = fill or partial(_read_here, con, path, reporter)
    with transaction(con), fill(source, plan.options) as (file_id, summary):
        if identity:
            summary = replace(
                summary,
                content_hash=identity.content_hash,
                size_bytes=identity.size_bytes,
                head=identity.head,
            )
        registry.register(con, file_id, path, stat, plan, summary)
    for note in summary.notes:
        reporter.note(f"{PurePath(path).name}: {note}")
    return FileOutcome(path, "replaced" if plan.replaces else "loaded", plan.message, file_id)


@contextmanager
def _read_here(
    con: Connection, path: str, reporter: Reporter, source: Source | pa.Table, options: ReadOptions
) -> Iterator[tuple[int, FileSummary]]:
    progress = partial(reporter.progress, f"Reading {PurePath(path).name}")
    with Reading(source, options, thread_count(con), progress) as reading:
        file_id = registry.new_file_id(con)
        store_batches(con, file_id, reading)
    yield file_id, reading.summary


@contextmanager
def _plain_write_errors() -> Iterator[None]:
    kept = "The database holds all that it held before this file."
    try:
        yield
    except (duckdb.Error, RuntimeError) as error:
        if is_interrupt(error):
            raise KeyboardInterrupt from error
        if lack := shortage(error):
            raise AisduckError(lack.message(kept)) from error
        if isinstance(error, _WRITE_ERRORS):
            raise AisduckError(f"Cannot write to the database: {error}. {kept}") from error
        raise
