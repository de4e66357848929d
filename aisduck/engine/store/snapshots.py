"""Readers that are still on a file which a swap has replaced.

They hold no lock on the present file, so a writer would work in place, and keep them out when they
reconnect. A process that writes again and again can watch for them, on Linux.
"""

import os
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

if sys.platform == "linux":
    import fcntl

# Of `struct flock`, only the type is set.
_FLOCK = "h62x"


class Snapshots:
    """The files that one path has named, for as long as another process reads them."""

    def __init__(self, path: Path) -> None:
        self._path = path.expanduser()
        self._earlier: list[int] = []

    @contextmanager
    def spared(self) -> Iterator[None]:
        """Inside, a writer works on a copy if any of them is being read.

        This process must not have the database open as the block begins or ends.
        """
        present = None
        if sys.platform == "linux":
            self._drop_unread()
            with suppress(OSError):
                present = os.open(self._path, os.O_RDONLY)
                if self._earlier:
                    # Unlike DuckDB's own kind, this lock holds against our own process too.
                    _ask(present, fcntl.F_OFD_SETLK, fcntl.F_RDLCK)
        try:
            yield
        finally:
            if present is not None:
                self._keep_if_replaced(present)

    def _keep_if_replaced(self, file: int) -> None:
        if os.fstat(file).st_nlink:
            os.close(file)
            return
        with suppress(OSError):
            _ask(file, fcntl.F_OFD_SETLK, fcntl.F_UNLCK)
        self._earlier.append(file)
        self._drop_unread()

    def _drop_unread(self) -> None:
        """An open file keeps its room on the disk."""
        for file in [each for each in self._earlier if not _is_read(each)]:
            self._earlier.remove(file)
            os.close(file)


def _is_read(file: int) -> bool:
    with suppress(OSError):
        return _ask(file, fcntl.F_OFD_GETLK, fcntl.F_WRLCK) != fcntl.F_UNLCK
    return False


def _ask(file: int, command: int, kind: int) -> int:
    return int(struct.unpack(_FLOCK, fcntl.fcntl(file, command, struct.pack(_FLOCK, kind)))[0])
