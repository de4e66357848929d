"""The hidden folder in which one writer at a time has its copy of a database.

A lock shows that the writer lives; the system frees it however the writer ends.
"""

import os
import shutil
import time
import zlib
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from aisduck.errors import BusyError

# How long a writer waits for a command that only clears the folder.
_PATIENCE_S = 30


def name_key(database: Path) -> str:
    """A short stand-in for a file's name, which may be as long as the file system allows."""
    return f"{zlib.crc32(os.fsencode(database.name.casefold())):x}"


class DraftFolder:
    """The folder beside one database. In it, the copy can have the database's own name."""

    def __init__(self, database: Path) -> None:
        self._database = database
        self.path = database.with_name(f".swap-{name_key(database)}.tmp")
        self.lock_file = self.path.with_suffix(".lock")
        self._pid_file = self.path / f"{name_key(database)}.pid"
        self._lock = FileLock(self.lock_file, thread_local=False)

    def claim(self) -> None:
        """Make the folder, empty and closed to other users, unless another writer has it."""
        deadline = time.monotonic() + _PATIENCE_S
        while not self._acquire():
            if (writer := self._writer()) or time.monotonic() > deadline:
                raise BusyError(
                    f"{self._database} is locked by {writer or 'another aisduck command'}. "
                    "Wait for it to finish."
                )
        self._empty()
        self.path.mkdir(mode=0o700)
        self._pid_file.write_text(str(os.getpid()))

    def release(self) -> None:
        """Delete the folder, if it was claimed."""
        if self._lock.is_locked:
            self._empty()
            # Whoever waits for this lock sees that it is gone, and takes a new one.
            with suppress(OSError):
                self.lock_file.unlink()
            self._lock.release()

    def clear_litter(self) -> None:
        """Delete what a killed writer has left, where that is allowed."""
        with suppress(OSError):
            if self.lock_file.exists() or self.path.exists():
                self._lock.acquire(blocking=False)
                self.release()

    def _acquire(self) -> bool:
        with suppress(Timeout):
            self._lock.acquire(timeout=0.1)
        return self._lock.is_locked

    def _writer(self) -> str | None:
        with suppress(OSError, ValueError):
            return f"another aisduck command (PID {int(self._pid_file.read_text())})"
        return None

    def _empty(self) -> None:
        # First, since a large copy takes a while to delete.
        with suppress(OSError):
            self._pid_file.unlink()
        shutil.rmtree(self.path, ignore_errors=True)
