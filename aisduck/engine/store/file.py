"""Opens an aisduck database, or says plainly why it cannot."""

import os
import re
from contextlib import suppress
from pathlib import Path

import duckdb
from filelock import FileLock

from aisduck.engine.connection import Connection, connect, limit, scalar
from aisduck.engine.interrupts import uninterrupted
from aisduck.engine.shortages import shortage
from aisduck.engine.store import leases, schema
from aisduck.engine.store.drafts import DraftFolder, name_key
from aisduck.engine.store.held import is_database
from aisduck.engine.store.swap import IS_POSSIBLE, OvertakenError, Swap, reason
from aisduck.engine.templates import WORK_SCHEMA, literal
from aisduck.errors import AisduckError, BusyError
from aisduck.reporter import Reporter
from aisduck.wording.voice import arg, call

# Another process can swap its copy in, or take the lock, between two steps of opening.
_ATTEMPTS = 5
# From this one on, DuckDB compresses long lines. Clients before it cannot read the views anyway.
_STORAGE_VERSION = "v1.2.0"
_READ_ONLY = (
    "A client that only reads should connect read-only: `duckdb -readonly FILE`, "
    "`duckdb.connect(FILE, read_only=True)`, or the JDBC property `duckdb.read_only=true`."
)


def open_file(
    path: Path,
    *,
    read_only: bool = False,
    create: bool = False,
    threads: int | None = None,
    memory_limit: str | None = None,
    reporter: Reporter | None = None,
) -> Connection:
    """Connect to the database at `path`. With `create`, a missing one is made first.

    While another process reads it, a writer gets a copy. Close the connection with `leases.close`.
    """
    # An absolute path is never taken for `:memory:` or a remote database.
    path = Path(os.path.realpath(path.expanduser()))
    with leases.OPENING:
        try:
            leases.check_name(path)
            if path.name:
                DraftFolder(path).clear_litter()
            if _is_missing(path):
                if not create:
                    raise AisduckError(
                        f"There is no database at {path}. Make one with "
                        f"{call('Database(path).load(...)', 'run FILE...')}, "
                        f"or name another with {arg('path', '--db')}."
                    )
                # Options that make no sense must not leave an empty database behind.
                connect(threads=threads, memory_limit=memory_limit).close()
                _create(path)
            _check_magic(path)
            con, swap = _connect(path, read_only, reporter or Reporter())
        except (duckdb.Error, OSError) as error:
            raise _why_not(path, error, read_only) from error
        try:
            _check_format(con, path)
            leases.begin(con, path, swap)
            # A low limit spills what was replayed from the log, so the folder must be set first.
            limit(con, threads, memory_limit)
        except BaseException as error:
            # Closing would otherwise fold a stranger's write-ahead log into their file.
            if not leases.is_ours(path):
                con.execute("pragma disable_checkpoint_on_shutdown")
            leases.close(con)
            if swap and not leases.is_ours(path):
                swap.discard()
            if isinstance(error, duckdb.Error):
                raise _why_not(path, error, read_only) from error
            raise
    return con


def open_memory(threads: int | None, memory_limit: str | None) -> Connection:
    """A new, empty database that is no file. Close it with `leases.close`."""
    con = connect(threads=threads, memory_limit=memory_limit)
    leases.begin_in_memory(con)
    schema.create(con)
    return con


def _connect(path: Path, read_only: bool, reporter: Reporter) -> tuple[Connection, Swap | None]:
    if swap := leases.swap_of(path):
        return connect(swap.copy, read_only=read_only), swap
    for _ in range(_ATTEMPTS):
        with suppress(OvertakenError):
            try:
                return _connect_in_place(path, read_only), None
            except duckdb.IOException as error:
                # A lease that is left over from a connection in place ends here.
                if read_only or not IS_POSSIBLE or not is_lock(error) or leases.is_in_use(path):
                    raise
                return _connect_to_copy(path, holder_of(error), reporter)
    raise BusyError(f"Other programs keep changing {path}. Wait for them to finish.")


def _connect_in_place(path: Path, read_only: bool) -> Connection:
    before = path.stat()
    con = connect(path, read_only=read_only)
    # DuckDB opens the file and then locks it. In between it may have lost its name.
    with suppress(OSError):
        if os.path.samestat(before, path.stat()):
            return con
    con.execute("pragma disable_checkpoint_on_shutdown")
    con.close()
    raise OvertakenError


def _connect_to_copy(path: Path, holder: str, reporter: Reporter) -> tuple[Connection, Swap]:
    # This fails if the lock is a writer's.
    with connect(path, read_only=True) as original:
        _check_format(original, path)
    try:
        swap = Swap(path)
    except (duckdb.Error, OSError) as error:
        raise BusyError(
            f"{path} is locked by {holder}, which reads it, and a copy cannot take its place: "
            f"{reason(error)}. Nothing was changed. With that connection closed, no copy is needed."
        ) from error
    try:
        reporter.note(
            f"{path} is open in {holder}, so changes go to a copy, which takes its place at the "
            "end. That program sees them when it reconnects."
        )
        return connect(swap.copy), swap
    except BaseException:
        swap.discard()
        raise


def _is_missing(path: Path) -> bool:
    return not path.exists() or (path.is_file() and path.stat().st_size == 0)


def _create(path: Path) -> None:
    """Make the file under another name, so that a crash leaves no half-made database."""
    path.parent.mkdir(parents=True, exist_ok=True)
    stem = f".new-{name_key(path)}"
    draft, lock = path.with_name(f"{stem}.duckdb"), path.with_name(f"{stem}.lock")
    with FileLock(lock), uninterrupted():
        try:
            # Another command may have made it while this one waited for the lock.
            if _is_missing(path):
                _discard(draft)
                with connect() as con:
                    options = f"storage_version {literal(_STORAGE_VERSION)}"
                    con.execute(f"attach {literal(draft)} as draft ({options}); use draft")
                    schema.create(con)
                    con.execute("checkpoint")
                # A log left by a deleted database would be replayed into the new one.
                Path(f"{path}.wal").unlink(missing_ok=True)
                draft.replace(path)
        finally:
            _discard(draft)
            # Whoever waits for this lock sees that it is gone, and takes a new one.
            with suppress(OSError):
                lock.unlink()


def _discard(draft: Path) -> None:
    draft.unlink(missing_ok=True)
    Path(f"{draft}.wal").unlink(missing_ok=True)


def _check_magic(path: Path) -> None:
    """DuckDB would open a CSV or SQLite file too, as something else."""
    if path.is_dir():
        raise AisduckError(
            f"{path} is a folder. Give {arg('path', '--db')} a file name, such as ais.duckdb."
        )
    # Windows keeps others from reading a file that is open. DuckDB will say who has it.
    with suppress(PermissionError):
        if not (path.is_file() and is_database(path)):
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
    return (
        f"{path} is not an aisduck database and was left as it is. "
        f"Name another with {arg('path', '--db')}."
    )


def is_lock(error: Exception) -> bool:
    """Whether DuckDB could not open a file because another program has it."""
    # Windows says the first part in the user's language.
    pattern = r"set lock on file|used by another process|File is already open in"
    return bool(re.search(pattern, str(error)))


def holder_of(error: Exception) -> str:
    """That program, as far as the error names it."""
    holder = re.search(r"(?:held|already open) in\s+(.+? \(PID \d+\)|PID [1-9]\d*)", str(error))
    return holder[1] if holder else "another program"


def _why_not(path: Path, error: Exception, read_only: bool) -> AisduckError:
    text = str(error)
    if "different configuration" in text:
        return AisduckError(
            f"This program has {path} open already, {'for writing' if read_only else 'read-only'} "
            "or through DuckDB itself. Close that connection first."
        )
    if is_lock(error):
        windows = " On Windows, even that keeps a writer out." * (not IS_POSSIBLE and not read_only)
        return BusyError(
            f"{path} is locked by {holder_of(error)}. Wait for it to finish, or close its "
            f"connection (a BI tool or notebook, often). {_READ_ONLY}{windows}"
        )
    if lack := shortage(error):
        return AisduckError(lack.message(f"Cannot open {path}."))
    if "version number" in text:
        return AisduckError(f"{path} was written by a newer DuckDB. Upgrade aisduck to open it.")
    return AisduckError(f"Cannot open {path}: {text}")
