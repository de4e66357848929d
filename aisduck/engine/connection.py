"""DuckDB connections as aisduck needs them: offline, in UTC, with plain errors."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from typing import Any

import duckdb

from aisduck.arguments import whole_number
from aisduck.engine.interrupts import uninterrupted
from aisduck.engine.shortages import require_threads
from aisduck.engine.templates import literal
from aisduck.errors import AisduckError, UsageError
from aisduck.wording.voice import arg

Connection = duckdb.DuckDBPyConnection

# What DuckDB uses without counting it grows with its limit, so it gets only a share of a large one.
_LARGE_LIMIT, _COUNTED_SHARE = 2**30, 0.75
_LOADING = Lock()


def connect(
    path: Path | str = ":memory:",
    *,
    read_only: bool = False,
    threads: int | None = None,
    memory_limit: str | None = None,
) -> Connection:
    """Open any DuckDB database."""
    con = duckdb.connect(path, read_only, config={"autoinstall_known_extensions": False})
    try:
        con.execute("set global timezone = 'UTC'; set global calendar = 'gregorian'")
        hide_progress_bar(con)
        # Trying these on every column takes a third of the time to store tracks, and saves 1%.
        con.execute("set disabled_compression_methods = 'alprd,fsst'")
        limit(con, threads, memory_limit)
    except BaseException:
        con.close()
        raise
    return con


def hide_progress_bar(con: Connection) -> None:
    """Progress is the reporter's to show."""
    # In Jupyter without ipywidgets the bar is off, and DuckDB refuses to set it even so.
    if scalar(con, "select current_setting('enable_progress_bar')"):
        con.execute("set enable_progress_bar = false")


def limit(con: Connection, threads: int | None, memory_limit: str | None) -> None:
    """Set those that are given, for all connections to the database."""
    if threads is not None:
        threads = whole_number(threads, arg("threads"))
        if threads < 1:
            raise UsageError(f"{arg('threads')} must be 1 or more.")
        con.execute(f"set threads = {literal(threads)}")
    if memory_limit is not None:
        _limit_memory(con, memory_limit)


def _limit_memory(con: Connection, size: str) -> None:
    refusal = UsageError(f"{arg('memory_limit')} {size!r} is not a size such as 500MB or 4GB.")
    # DuckDB means -1 for no limit, but takes all that starts with a minus as that.
    if (text := str(size).strip()).startswith("-") and text != "-1":
        raise refusal
    try:
        con.execute(f"set memory_limit = {literal(size)}")
    except (duckdb.ParserException, duckdb.InvalidInputException) as error:
        raise refusal from error
    # Or a thread that is idle never gives back the memory that it has freed.
    con.execute("set allocator_background_threads = true")
    if (given := memory_bytes(con)) > _LARGE_LIMIT:
        con.execute(f"set memory_limit = '{max(_LARGE_LIMIT, round(given * _COUNTED_SHARE))}B'")


def scalar(con: Connection, query: str, parameters: object = None) -> Any:
    """The first value of a query's first row, or None if it has no rows."""
    # A result that is not read to its end keeps its query open.
    rows = con.execute(query, parameters).fetchall()
    return rows[0][0] if rows else None


def records(con: Connection, query: str, parameters: object = None) -> list[dict[str, Any]]:
    """A small result as one dictionary per row."""
    result = con.execute(query, parameters)
    names = [column[0] for column in result.description]
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def thread_count(con: Connection) -> int:
    """How many threads the connection may use."""
    return int(scalar(con, "select current_setting('threads')"))


@contextmanager
def setting(con: Connection, name: str, value: object) -> Iterator[None]:
    """Inside, one of the database's settings has this value."""
    before = scalar(con, "select current_setting(?)", [name])
    con.execute(f"set {name} = {literal(value)}")
    try:
        yield
    finally:
        with suppress(duckdb.Error):
            con.execute(f"set {name} = {literal(before)}")


def single_threaded(con: Connection) -> AbstractContextManager[None]:
    """Inside, each query of the database runs only on the thread that calls it."""
    return setting(con, "threads", 1)


def memory_bytes(con: Connection) -> int:
    """The connection's memory limit."""
    number, unit = scalar(con, "select current_setting('memory_limit')").split()
    return int(float(number) * 1024 ** "bKMGTP".index(unit[0]))


def load_spatial(con: Connection, *, if_available: bool = False) -> None:
    """Load DuckDB's signed spatial extension from the package that ships it."""
    extension = spatial_extension()
    if extension is None:
        if if_available:
            return
        raise AisduckError(
            f"duckdb-extension-spatial has no build for DuckDB {duckdb.__version__}. "
            "Install aisduck again, so that both have the same version."
        )
    with _LOADING:
        if not scalar(
            con, "select loaded from duckdb_extensions() where extension_name = 'spatial'"
        ):
            # DuckDB checks the signature with a thread for each megabyte.
            require_threads(extension.stat().st_size // 2**20 + 2)
            con.execute(f"load {literal(extension)}")


def spatial_extension() -> Path | None:
    """The extension's file, if one is installed for this release of DuckDB."""
    package = find_spec("duckdb_extension_spatial")
    if package is None or package.origin is None:
        return None
    folder = Path(package.origin).with_name("extensions") / f"v{duckdb.__version__}"
    return next(folder.glob("spatial.duckdb_extension"), None)


@contextmanager
def transaction(con: Connection) -> Iterator[None]:
    """Keep all the changes made inside, or none."""
    con.begin()
    try:
        yield
    except BaseException:
        # After a fatal error DuckDB has dropped the transaction itself.
        with suppress(duckdb.Error):
            con.rollback()
        raise
    with uninterrupted():
        con.commit()
