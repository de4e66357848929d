"""A source's bytes after decompression, hashed as they go by."""

import bz2
import gzip
import hashlib
import lzma
import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import pyarrow as pa

from aisduck.engine.store.held import is_held_database
from aisduck.ingest import limits
from aisduck.ingest.problems import OwnOutputError, PassingError, UnreadableError
from aisduck.ingest.sources import Source

Progress = Callable[[int, int], None]

BLOCK_BYTES = 4 << 20
HEAD_BYTES = 4096

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": lambda file: pa.CompressedInputStream(
        pa.PythonFile(file, "r"), "zstd"
    ),
}


def is_compressed(head: bytes) -> bool:
    """Whether a file that starts so is compressed."""
    return any(re.match(magic, head) for magic in _DECOMPRESSORS)


class _Peeked:
    """A stream whose first bytes can be looked at before it is read."""

    closed = False

    def __init__(self, stream: IO[bytes], size: int | None = None) -> None:
        self._stream, self._left = stream, size
        self.head = self._unread = self._next(HEAD_BYTES)

    def _next(self, size: int) -> bytes:
        if self._left is None:
            return self._stream.read(size)
        data = self._stream.read(min(size, self._left))
        self._left -= len(data)
        return data

    def read(self, size: int) -> bytes:
        first, self._unread = self._unread[:size], self._unread[size:]
        return first + self._next(size - len(first))

    def close(self) -> None:
        """The stream's owner closes it."""


@contextmanager
def plain_errors() -> Iterator[None]:
    """Inside, a file that cannot be read raises `UnreadableError`."""
    try:
        yield
    except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
        if isinstance(error, OSError) and error.errno:
            raise PassingError(f"{error.strerror}.") from error
        raise UnreadableError(
            f"The archive is cut short or damaged ({error}). Fetch it again."
        ) from error


class Content(ExitStack):
    """Reads a source once, from start to end. Close it, or use it in a `with`."""

    def __init__(self, source: Source, progress: Progress | None = None) -> None:
        super().__init__()
        if source.problem:
            raise UnreadableError(source.problem)
        if is_held_database(source.file):
            raise OwnOutputError
        self.size = 0
        self._hash = hashlib.sha256()
        self._progress = progress
        self._begins, self._gap = source.begins, source.gap
        self._is_file = source.member is None
        try:
            with plain_errors():
                self._open(source)
        except BaseException:
            self.close()
            raise
        self.head = self._stream.head

    def _open(self, source: Source) -> None:
        self._file: IO[bytes] = self.enter_context(source.file.open("rb"))
        self._stored_size = os.fstat(self._file.fileno()).st_size
        if source.member is not None:
            archive = self.enter_context(zipfile.ZipFile(self._file))
            member = archive.infolist()[source.member]
            self._stored_size = member.file_size
            try:
                self._file = self.enter_context(archive.open(member))
            except RuntimeError as error:
                cause = "It has a password" if member.flag_bits & 1 else str(error)
                raise UnreadableError(f"{cause}. Unpack the zip file first.") from error
        self._stream = _Peeked(self._file, source.size)
        for _ in range(limits.COMPRESSION_LAYERS + 1):
            magic = next((m for m in _DECOMPRESSORS if re.match(m, self._stream.head)), None)
            if magic is None:
                return
            self._stream = _Peeked(self.enter_context(_DECOMPRESSORS[magic](self._stream)))
            self._is_file = False
        raise UnreadableError(f"It is compressed more than {limits.COMPRESSION_LAYERS} times over.")

    def read(self, size: int | None = None) -> bytes:
        """The next bytes; none at the end."""
        if self._gap is None:
            return self._read(size or BLOCK_BYTES)
        start, end = self._gap
        while start <= self.size < end and self._read(min(BLOCK_BYTES, end - self.size)):
            pass
        # Blocks end where they would with no gap, since a decoder judges some things by block.
        size = BLOCK_BYTES - self.size % BLOCK_BYTES
        return self._read(min(size, start - self.size) if self.size < start else size)

    def _read(self, size: int) -> bytes:
        with plain_errors():
            data = self._stream.read(size)
        if self._begins and (not data or self.size + len(data) >= self._begins[0]):
            begun = self._hash.copy()
            begun.update(data[: self._begins[0] - self.size])
            if begun.hexdigest() != self._begins[1]:
                raise PassingError("It was rewritten while it was being read.")
            self._begins = None
        self._hash.update(data)
        self.size += len(data)
        self.report(self._file.tell() / max(self._stored_size, 1))
        return data

    def report(self, share: float) -> None:
        """Tell whoever watches that this share of the work is done."""
        if self._progress:
            self._progress(int(min(share, 1) * self._stored_size), self._stored_size)

    def hash(self) -> str:
        """SHA-256 of what has been read."""
        return self._hash.hexdigest()

    def hashes_at(self, sizes: Iterable[int]) -> dict[int, str]:
        """Read on to each of `sizes`, or to the end if that comes first, and give the hashes."""
        hashes = {}
        for size in sorted(set(sizes)):
            while self.size < size and self.read(min(BLOCK_BYTES, size - self.size)):
                pass
            hashes[self.size] = self.hash()
        return hashes

    def seekable(self) -> IO[bytes]:
        """Read everything, and give a file of it for formats that are not read in order."""
        progress, self._progress = self._progress, None
        with plain_errors():
            file = self._file
            if not self._is_file:
                file = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            while data := self.read():
                if not self._is_file:
                    file.write(data)
            file.seek(0)
        self._progress = progress
        return file
