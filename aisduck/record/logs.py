"""The daily files of one recorder. Others read them meanwhile, so a whole line never changes."""

import errno
import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from io import FileIO
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from filelock import FileLock, Timeout

from aisduck.errors import AisduckError, UsageError
from aisduck.wording.text import printable, some
from aisduck.wording.voice import arg, given

# A line's day since 1970, its text, and whether that was stamped.
Entry = tuple[int, bytes, bool]

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,31}")
_DAY = "[0-9]" * 4 + "-[0-9][0-9]" * 2
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)


class Logs:
    """Appends lines to `folder`/YYYY-MM-DD.log, or to YYYY-MM-DD_`name`.log."""

    def __init__(self, folder: Path, name: str | None) -> None:
        if name is not None and not (isinstance(name, str) and _NAME.fullmatch(name)):
            raise UsageError(
                f"{arg('name')} takes up to 32 letters, digits, - and _, such as pier-4, "
                f"not {name!r}."
            )
        self.files: list[Path] = []
        self.n_lines = self.n_stamped = 0
        self._folder, self._suffix = folder, f"_{name}" if name else ""

    @contextmanager
    def claimed(self, today: int) -> Iterator[None]:
        """Inside, these files have no other writer. Fails at once if they cannot be written."""
        # The loader passes over hidden files. A lock ends with its process, however that ends.
        lock = FileLock(self._folder / f".record{self._suffix}.lock")
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(prefix=".", dir=self._folder).close()
            lock.acquire(blocking=False)
        except Timeout:
            raise AisduckError(
                f"Another recorder is writing {_shown(self._folder)}{os.sep}YYYY-MM-DD"
                f"{self._suffix}.log. Give each feed a name of its own, as in "
                f"{given('name', 'north')}."
            ) from None
        except OSError as error:
            cause = "It is not a folder" if isinstance(error, FileExistsError) else _cause(error)
            raise AisduckError(f"Cannot record into {_shown(self._folder)}: {cause}.") from error
        try:
            self._resume(self._path(today))
            yield
        finally:
            lock.release()

    def write(self, lines: Sequence[Entry]) -> None:
        """Hand lines to the system, so that readers see them and a kill does not lose them."""
        for day, group in groupby(lines, itemgetter(0)):
            path, (_, texts, stamped) = self._path(day), zip(*group, strict=True)
            # Opened each time, so that a file that was moved or deleted is begun anew.
            with self._appending(path) as file:
                if path not in self.files:
                    self.files.append(path)
                self._append(file, b"\n".join(texts) + b"\n", stamped)

    def _path(self, day: int) -> Path:
        return self._folder / f"{date(1970, 1, 1) + timedelta(day)}{self._suffix}.log"

    def _resume(self, todays: Path) -> None:
        if todays.exists():
            with self._appending(todays):
                return
        # The last recorder may have been killed on an earlier day, whose file may now be read-only.
        if last := max(self._folder.glob(f"{_DAY}{self._suffix}.log"), default=None):
            with suppress(AisduckError), self._appending(last):
                return

    @contextmanager
    def _appending(self, path: Path) -> Iterator[FileIO]:
        """The file, with a line end after any half line that a kill has left."""
        try:
            with FileIO(path, "a+") as file:
                if file.seek(0, os.SEEK_END):
                    file.seek(-1, os.SEEK_END)
                    if file.read(1) != b"\n":
                        file.write(b"\n")
                yield file
        except OSError as error:
            raise AisduckError(
                f"Cannot write {_shown(path)}: {_cause(error)}. The recording has ended, "
                f"with {some(self.n_lines, 'line')} kept."
            ) from error

    def _append(self, file: FileIO, data: bytes, stamped: Sequence[bool]) -> None:
        size, done = file.seek(0, os.SEEK_END), 0
        try:
            while done < len(data):
                done += file.write(data[done:])
        except OSError:
            # Take back half a line, and no more.
            with suppress(OSError):
                file.truncate(size + data.rfind(b"\n", 0, done) + 1)
            raise
        finally:
            n_whole = data.count(b"\n", 0, done)
            self.n_lines += n_whole
            self.n_stamped += sum(stamped[:n_whole])


def _shown(path: Path) -> str:
    return printable(str(path))


def _cause(error: OSError) -> str:
    if error.errno in _NO_ROOM:
        return f"The disk is full ({error.strerror})"
    return error.strerror or str(error)
