"""Gives each process its own folder for what does not fit in memory.

DuckDB's default is one folder for all readers of a file, in which they overwrite each other.
A lock shows that a folder's owner lives; the system frees it however the owner ends.
"""

import glob
import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from uuid import uuid4

from filelock import FileLock

# File systems allow 255 bytes in a name.
_MOST_NAME_CHARACTERS = 50


@cache
def _token(pid: int) -> str:
    """A process id alone may repeat on another machine that shares the folder."""
    return f"{pid}-{uuid4().hex[:8]}"


class SpillFolder:
    """This process's folder for one database. It is made only when something spills."""

    def __init__(self, database: Path | None) -> None:
        self._pid = os.getpid()
        # Databases in memory have no names to tell them apart.
        self._token = _token(self._pid) if database else uuid4().hex
        database = database or Path(tempfile.gettempdir(), "aisduck-memory")
        name = database.name[:_MOST_NAME_CHARACTERS]
        try:
            self._claim(database.parent, name)
        except OSError:
            self._claim(Path(tempfile.gettempdir()), f"aisduck-{name}")

    def _claim(self, parent: Path, name: str) -> None:
        stem = f"{name}.spill-{self._token}"
        self.path = parent / f"{stem}.tmp"
        self._lock = FileLock(parent / f".{stem}.lock", thread_local=False)
        self._lock.acquire()
        for other in parent.glob(f".{glob.escape(name)}.spill-*.lock"):
            if other != Path(self._lock.lock_file):
                with suppress(OSError):
                    lock = FileLock(other)
                    lock.acquire(blocking=False)
                    _clear(lock)

    def release(self) -> None:
        """Delete the folder."""
        # A forked child must leave its parent's folder alone.
        if self._pid == os.getpid():
            _clear(self._lock)


def _clear(lock: FileLock) -> None:
    file = Path(lock.lock_file)
    shutil.rmtree(file.with_name(file.name[1:]).with_suffix(".tmp"), ignore_errors=True)
    lock.release()
    with suppress(OSError):
        file.unlink()
