"""Opens an aisduck database, or says plainly why it cannot."""

import os
import re
from pathlib import Path

import duckdb

from aisduck.errors import AisduckError
from aisduck.store import schema
from aisduck.store.engine import Connection, connect, scalar
from aisduck.templates import WORK_SCHEMA


def open_file(
    path: Path,
    *,
    read_only: bool = False,
    create: bool = False,
    threads: int | None = None,
    memory_limit: str | None = None,
) -> Connection:
    """Connect to the database at `path`. With `create`, a missing one is made first."""
    # An absolute path is never taken for `:memory:` or a remote database.
    path = path.expanduser().absolute()
    try:
        if not path.exists() or (path.is_file() and path.stat().st_size == 0):
            if not create:
                raise AisduckError(
                    f"There is no database at {path}. Make one with `aisduck run FILE...`, "
                    "or name another with --db."
                )
            # Options that make no sense must not leave an empty database behind.
            connect(threads=threads, memory_limit=memory_limit).close()
            _create(path)
        _check_magic(path)
        con = connect(path, read_only=read_only, threads=threads, memory_limit=memory_limit)
    except (duckdb.Error, OSError) as error:
        raise AisduckError(_why_not(path, error)) from error
    try:
        _check_format(con, path)
    except BaseException:
        # Closing would otherwise fold a stranger's write-ahead log into their file.
        con.execute("pragma disable_checkpoint_on_shutdown")
        con.close()
        raise
    return con


def _create(path: Path) -> None:
    """Make the file under another name, so that a crash leaves no half-made database."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".new-{os.getpid()}.duckdb")
    try:
        with connect(draft) as con:
            schema.create(con)
            con.execute("checkpoint")
        # A log left by a deleted database would be replayed into the new one.
        Path(f"{path}.wal").unlink(missing_ok=True)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
        Path(f"{draft}.wal").unlink(missing_ok=True)


def _check_magic(path: Path) -> None:
    """DuckDB would open a CSV or SQLite file too, as something else."""
    if path.is_dir():
        raise AisduckError(f"{path} is a folder. Give --db a file name, such as ais.duckdb.")
    with path.open("rb") as file:
        if file.read(12)[8:] != b"DUCK":
            raise AisduckError(_not_ours(path))


def _check_format(con: Connection, path: Path) -> None:
    try:
        version = scalar(con, f"select format_version from {WORK_SCHEMA}.format")
    except (duckdb.CatalogException, duckdb.BinderException) as error:
        raise AisduckError(_not_ours(path)) from error
    if version > schema.FORMAT_VERSION:
        raise AisduckError(
            f"{path} was written by a newer aisduck (format version {version}; this one reads "
            f"up to {schema.FORMAT_VERSION}). Upgrade aisduck to open it."
        )


def _not_ours(path: Path) -> str:
    return f"{path} is not an aisduck database and was left as it is. Name another with --db."


def _why_not(path: Path, error: Exception) -> str:
    text = str(error)
    if re.search(r"set lock on file|used by another process|different configuration", text):
        holder = re.search(r"held in (.+? \(PID \d+\))", text)
        return (
            f"{path} is locked by {holder[1] if holder else 'another program'}. "
            "Close its connection to the file (a BI tool or notebook, often) and try again."
        )
    if "version number" in text:
        return f"{path} was written by a newer DuckDB. Upgrade aisduck to open it."
    return f"Cannot open {path}: {text}"
