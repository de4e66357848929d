"""Writes to a database that another process reads: on a copy, which then takes its place.

The reader keeps the file that it has open. A read lock on the original keeps all writers off it
until the swap, so that the copy lacks nothing.
"""

import errno
import os
import struct
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from uuid import uuid4

import duckdb

from aisduck.engine.connection import connect, scalar
from aisduck.engine.store.clone import clone, copy_access, copy_owner, flush
from aisduck.engine.store.drafts import DraftFolder
from aisduck.engine.templates import identifier
from aisduck.errors import AisduckError

if sys.platform != "win32":
    import fcntl

# Windows does not let a file be replaced while it is open.
IS_POSSIBLE = sys.platform != "win32"
# How long a client may take from opening a file to opening its log.
_CONNECTING_S = 2.0


class OvertakenError(Exception):
    """Another process came to write the file, or replaced it, before it could be locked."""


class Swap:
    """A copy of the database at `path`, to open and change. End with `finish` or `discard`."""

    def __init__(self, path: Path) -> None:
        self._path, self._log = path, Path(f"{path}.wal")
        self._pid = os.getpid()
        self._folder = DraftFolder(path)
        self.copy = self._folder.path / path.name
        self._copy_log = Path(f"{self.copy}.wal")
        self._held = ExitStack()
        self._held.callback(self._folder.release)
        try:
            self._begin()
        except BaseException:
            self.discard()
            raise

    def is_own(self) -> bool:
        """Not in a forked child, which must leave its parent's copy alone."""
        return self._pid == os.getpid()

    def finish(self) -> None:
        """Put the copy in the database's place, if it has changed."""
        try:
            self._checkpoint()
            if not self._is_changed():
                return
            self._make_ready(self.copy)
            self._check_original()
            self.copy.replace(self._path)
        except (duckdb.Error, OSError, MemoryError) as error:
            raise AisduckError(
                f"Nothing was stored: the changes were made on a copy of {self._path}, which "
                f"cannot take its place: {reason(error)}."
            ) from error
        else:
            self._flush_folder()
        finally:
            self.discard()

    def discard(self) -> None:
        """Delete the copy, and let other writers in."""
        self._held.close()

    def _begin(self) -> None:
        try:
            self._folder.claim()
        except PermissionError as error:
            raise OSError(error.errno, f"you may not write in {self._path.parent}") from error
        self._original = self._lock(self._path)
        self._seen = _mark(os.fstat(self._original))
        if not os.path.samestat(os.fstat(self._original), self._path.stat()):
            raise OvertakenError
        _check_links(self._path)
        # Should root be killed here, the file's owner can clear up.
        copy_owner(self._original, self._folder.path)
        copy_owner(self._original, self._folder.lock_file)
        if self._log.exists():
            self._take_in_log()
        self._make_copy()

    def _lock(self, path: Path) -> int:
        file = self._held.enter_context(path.open("rb"))
        if not _lock_for_reading(file.fileno()):
            raise OvertakenError
        return file.fileno()

    def _make_copy(self) -> None:
        self.copy.unlink(missing_ok=True)
        clone(self._original, self.copy)
        # Any write moves this time, however coarse the clock.
        os.utime(self.copy, (0, 0))
        self._copied = _mark(self.copy.stat())

    def _is_changed(self) -> bool:
        return _mark(self.copy.stat()) != self._copied

    def _take_in_log(self) -> None:
        """Leave the database with the commits of a killed writer's log, and with no log.

        A file and its log cannot be replaced in one step. But DuckDB notes in the log that a
        checkpoint begins, and such a log is right beside either file: it is replayed onto the
        old one and ignored by the new. So these steps are those of a checkpoint in place.
        """
        stuck = OSError(errno.EBUSY, f"{self._log} can be taken in only with no reader")
        if Path(f"{self._log}.checkpoint").exists():
            raise stuck
        self._make_copy()
        with self._log.open("rb") as log:
            clone(log.fileno(), self._copy_log)
        with connect(self.copy) as con:
            # DuckDB deletes the log after the checkpoint, but it stays readable here.
            noted = self._held.enter_context(self._copy_log.open("a+b")).fileno()
            con.execute("checkpoint")
        if self._is_changed():
            # Tried, not trusted: opening deletes a log that has nothing to add.
            clone(noted, self._copy_log)
            with connect(self.copy) as con:
                con.execute("pragma disable_checkpoint_on_shutdown")
            if self._copy_log.exists() or not os.fstat(noted).st_size:
                raise stuck
            clone(noted, self._copy_log)
            self._replace_both()
        self._copy_log.unlink(missing_ok=True)
        self._log.unlink()
        flush(self._path.parent)

    def _replace_both(self) -> None:
        self._make_ready(self._copy_log)
        self._make_ready(self.copy)
        successor = self._lock(self.copy)
        self._check_file()
        self._copy_log.replace(self._log)
        flush(self._path.parent)
        self.copy.replace(self._path)
        flush(self._path.parent)
        self._original, self._seen = successor, _mark(os.fstat(successor))
        # A client that has just opened the old file must still find the log, or it misses commits.
        time.sleep(_CONNECTING_S)

    def _checkpoint(self) -> None:
        """Leave all commits in the copy itself, and the copy closed."""
        # DuckDB would make an empty database.
        if not self.copy.exists():
            raise OSError(errno.ENOENT, f"{self.copy} was deleted meanwhile")
        with connect(self.copy) as con:
            con.execute("checkpoint")
            # A cursor that outlives its connection must not write on, to a log that none reads.
            name, other = identifier(scalar(con, "select current_database()")), f"x{uuid4().hex}"
            con.execute(f"attach ':memory:' as {other}; use {other}; detach {name}")
        if self._copy_log.exists() and self._copy_log.stat().st_size:
            raise OSError(errno.EBUSY, "a transaction is still open")

    def _make_ready(self, draft: Path) -> None:
        copy_access(self._original, draft)
        flush(draft)
        flush(draft.parent)

    def _check_original(self) -> None:
        self._check_file()
        if self._log.exists():
            raise OSError(errno.EBUSY, f"another program has made {self._log} meanwhile")

    def _check_file(self) -> None:
        # Outside Linux, the program may have dropped the lock.
        if not _lock_for_reading(self._original):
            raise OSError(errno.EBUSY, "another program has opened the file for writing")
        if not self._path.exists() or _mark(self._path.lstat()) != self._seen:
            raise OSError(errno.EBUSY, "the file was deleted, replaced or changed meanwhile")
        _check_links(self._path)

    def _flush_folder(self) -> None:
        try:
            flush(self._path.parent)
        except OSError as error:
            raise AisduckError(
                f"{self._path} has the changes, but a power cut may undo them: {reason(error)}."
            ) from error


def reason(error: Exception) -> str:
    """Why a step failed, to end a sentence with."""
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return text.partition("\n")[0].rstrip(".")


def _lock_for_reading(descriptor: int) -> bool:
    """Take the lock that DuckDB's readers take, unless a writer has the file."""
    try:
        fcntl.lockf(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    if sys.platform == "linux":
        # That one tells others our PID. This one lasts even if the program opens and closes the
        # file elsewhere. Only the type is set: the rest of `struct flock` is zero.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, struct.pack("h62x", fcntl.F_RDLCK))
    return True


def _check_links(path: Path) -> None:
    if path.stat().st_nlink > 1:
        raise OSError(errno.EMLINK, "the file has a hard link, which would keep the old content")


def _mark(stat: os.stat_result) -> tuple[int, ...]:
    return stat.st_dev, stat.st_ino, stat.st_size, stat.st_mtime_ns
