"""Keeps an output from taking the place of something that the database rests on."""

import os
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from aisduck.engine.atomic import spared
from aisduck.engine.connection import Connection, scalar
from aisduck.engine.copies import copy_targets
from aisduck.engine.store import leases
from aisduck.engine.store.file import open_file
from aisduck.engine.store.held import is_database
from aisduck.engine.store.linked import is_linked
from aisduck.errors import UsageError
from aisduck.ingest.registry import loaded_as

_LOADED = "select path from aisduck_work.sightings union select path from main.files order by all"


def check_output(con: Connection, path: str | Path) -> None:
    """Refuse a loaded file, a database, or one of this one's own files, by any name or link."""
    _Guard(con).check(path)


def check_copies(con: Connection, sql: str, parameters: Any = None) -> None:
    """The same for the files that a user's statements would write."""
    guard = _Guard(con)
    for target, is_overwriting in copy_targets(con, sql, parameters):
        guard.check(target)
        # DuckDB drafts a file under this name, and `overwrite` empties a folder.
        folder, name = os.path.split(target)
        guard.check(Path(folder, f"tmp_{name}"))
        if is_overwriting and target:
            for file in Path(target).expanduser().rglob("*"):
                guard.check(file)


def check_outputs_of(db: Path, paths: list[Path]) -> None:
    """The same for a command that needs no database: it is opened only if a file would be lost."""
    taken, db = [path for path in paths if path.exists()], db.expanduser()
    if taken and not db.is_file():
        raise UsageError(f"There is no database {db}, so {taken[0]} was left as it is.")
    if not (taken and db.stat().st_size):
        return
    con = open_file(db, read_only=True)
    try:
        guard = _Guard(con)
        for path in taken:
            guard.check(path)
    finally:
        leases.close(con)


class _Guard:
    """Looks up once what the database rests on, since a folder can hold thousands of files."""

    def __init__(self, con: Connection) -> None:
        self._con = con

    def check(self, path: str | Path) -> None:
        target = Path(os.path.realpath(Path(path).expanduser()))
        if what := self._part_of_database(target) or self._loaded_file(target):
            raise spared(path, what)

    def _part_of_database(self, target: Path) -> str | None:
        is_own = self._file and (own := _identity(Path(self._file))) and own == _identity(target)
        with suppress(OSError):
            if is_own or (target.is_file() and is_database(target)):
                return "a database"
        if target in self._logs:
            return "the database's log"
        return "among the database's Parquet files" if self._roots & {*target.parents} else None

    def _loaded_file(self, target: Path) -> str | None:
        if not os.path.isfile(target):  # noqa: PTH113 - never raises
            return None
        path = self._loaded.get(_identity(target)) or loaded_as(self._con, target)
        if path is None:
            return None
        return "a loaded file" if Path(path) == target else f"a loaded file ({path})"

    @cached_property
    def _file(self) -> str:
        """Empty for a database in memory."""
        query = "select path from duckdb_databases() where database_name = current_database()"
        return str(scalar(self._con, query) or "")

    @cached_property
    def _logs(self) -> set[Path]:
        return {Path(f"{file}.wal") for file in (self._file, leases.original_of(self._con)) if file}

    @cached_property
    def _roots(self) -> set[Path]:
        folders = self._con.execute("select folder from aisduck_work.parquet_files").fetchall()
        return {Path(each).parents[1] for (each,) in folders} if is_linked(self._con) else set()

    @cached_property
    def _loaded(self) -> dict[tuple[int, int] | None, str]:
        found: dict[tuple[int, int] | None, str] = {}
        for (path,) in self._con.execute(_LOADED).fetchall():
            # An archive is a parent of its members.
            places = [Path(path), *Path(path).parents] if Path(path).is_absolute() else []
            for identity in filter(None, map(_identity, places)):
                found.setdefault(identity, path)
        return found


def _identity(path: Path) -> tuple[int, int] | None:
    """What all names and links of one file share."""
    with suppress(OSError):
        stat = path.stat()
        return stat.st_dev, stat.st_ino
    return None
