"""Opens the database for a command that changes it, and tells what a failure has left behind."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from aisduck.cli.failures import describe_failure
from aisduck.database import Database
from aisduck.errors import AisduckError
from aisduck.pipeline.runs import file_ids, last_run
from aisduck.reporter import Reporter
from aisduck.wording.text import some


class _State(NamedTuple):
    file_ids: frozenset[int]
    run_id: int


@contextmanager
def watched(
    db: Path, create: bool, threads: int | None, memory_limit: str | None, reporter: Reporter
) -> Iterator[Database]:
    """The open database. An error inside gets a note if something was stored before it."""
    with Database(
        db, create=create, threads=threads, memory_limit=memory_limit, reporter=reporter
    ) as database:
        before = _state(database)
        try:
            yield database
        except BaseException as error:
            if change := _close_after_failure(database, before):
                error.add_note(change)
            if isinstance(error, KeyboardInterrupt) and (failure := describe_failure(error)):
                # Typer exits on Ctrl-C without a word.
                reporter.note(failure.message)
            raise


def _state(database: Database) -> _State:
    run = last_run(database.connection)
    return _State(file_ids(database.connection), run.run_id if run else 0)


def _close_after_failure(database: Database, before: _State) -> str | None:
    """What is stored. Read, not reasoned: a commit that reports an error may have gone through."""
    after = None
    with suppress(duckdb.Error, MemoryError):
        after = _state(database)
    try:
        with suppress(duckdb.Error, MemoryError):
            database.close()
    except AisduckError as error:
        # The work on a copy is stored only by closing.
        return str(error)
    if after is None:
        with (
            suppress(duckdb.Error, MemoryError, AisduckError),
            Database(database.path, read_only=True, threads=1) as reopened,
        ):
            after = _state(reopened)
    return _change(before, after)


def _change(before: _State, after: _State | None) -> str | None:
    if after is None:
        return "`aisduck info` shows what the database holds now."
    if after == before:
        return None
    added, removed = after.file_ids - before.file_ids, before.file_ids - after.file_ids
    done = [f"{some(len(added), 'file')} loaded"] * bool(added)
    done += [f"{some(len(removed), 'file')} taken out"] * bool(removed)
    is_built = after.run_id != before.run_id
    rest = "" if is_built else " Any tracks are as they were."
    return (
        f"This much is done and stored: {', '.join(done + ['the tracks built'] * is_built)}.{rest}"
    )
