"""Keeps an output from taking the place of something that the database rests on."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from aisduck.atomic import spared
from aisduck.copies import copy_targets
from aisduck.errors import UsageError
from aisduck.store import leases
from aisduck.store.engine import Connection, scalar
from aisduck.store.file import open_file
from aisduck.store.held import is_database
from aisduck.store.linked import is_linked

_LOADED = "select path from aisduck_work.sightings union select path from main.files order by all"


def check_output(con: Connection, path: str | Path) -> None:
    """Refuse a loaded file, a database, or one of this one's own files, by any name or link."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    if what := _part_of_database(con, target) or _loaded_file(con, target):
        raise spared(path, what)


def check_copies(con: Connection, sql: str, parameters: Any = None) -> None:
    """The same for the files that a user's statements would write."""
    for target, is_overwriting in copy_targets(con, sql, parameters):
        check_output(con, target)
        # DuckDB drafts a file under this name, and `overwrite` empties a folder.
        folder, name = os.path.split(target)
        check_output(con, Path(folder, f"tmp_{name}"))
        for file in Path(target).expanduser().rglob("*") if is_overwriting and target else []:
            check_output(con, file)


def check_outputs_of(db: Path, paths: list[Path]) -> None:
    """The same for a command that needs no database: it is opened only if a file would be lost."""
    taken, db = [path for path in paths if path.exists()], db.expanduser()
    if taken and not db.is_file():
        raise UsageError(f"There is no database {db}, so {taken[0]} was left as it is.")
    if not (taken and db.stat().st_size):
        return
    con = open_file(db, read_only=True)
    try:
        for path in taken:
            check_output(con, path)
    finally:
        leases.close(con)


def _part_of_database(con: Connection, target: Path) -> str | None:
    query = "select path from duckdb_databases() where database_name = current_database()"
    file = scalar(con, query)
    with suppress(OSError):
        if _is_same(target, Path(file)) or (target.is_file() and is_database(target)):
            return "a database"
    if target == Path(f"{file}.wal"):
        return "the database's log"
    folders = con.execute("select folder from aisduck_work.parquet_files").fetchall()
    roots = {Path(folder).parents[1] for (folder,) in folders} if is_linked(con) else set()
    return "among the database's Parquet files" if roots & {*target.parents} else None


def _loaded_file(con: Connection, target: Path) -> str | None:
    if not os.path.isfile(target):  # noqa: PTH113 - never raises
        return None
    for (path,) in con.execute(_LOADED).fetchall():
        # An archive is a parent of its members.
        places = [Path(path), *Path(path).parents] if Path(path).is_absolute() else []
        if any(_is_same(target, place) for place in places):
            return "a loaded file" if Path(path) == target else f"a loaded file ({path})"
    from aisduck.ingest.registry import loaded_as

    path = loaded_as(con, target)
    return f"a loaded file ({path})" if path else None


def _is_same(one: Path, other: Path) -> bool:
    with suppress(OSError):
        return one.samefile(other)
    return False
