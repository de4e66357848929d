"""Turns what a user names into a list of files and zip members."""

import atexit
import glob
import os
import re
import shutil
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from aisduck.engine.store.held import first_bytes
from aisduck.errors import AisduckError
from aisduck.ingest import limits
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.places import Place, is_clutter, place_of
from aisduck.reporter import Reporter

STDIN = "<stdin>"
# The `stat` of content that stops short of its file's end. No file on disk matches it.
UNFINISHED = "unfinished"


@dataclass(frozen=True)
class Source:
    """One file, or one member of a zip file."""

    path: str  # As shown and stored: absolute, a member after its zip file as if in a folder
    file: Path  # Where the bytes lie
    member: int | None = None  # Place in the zip file's directory
    named: bool = True  # False if it only lay in a folder, a glob or a zip file
    stat: str | None = None  # Changes when the content does; None for a pipe
    problem: str | None = None  # Why it cannot be opened
    size: int | None = None  # How many of the bytes on disk to read, if not all
    begins: tuple[int, str] | None = None  # The size and hash of what the content must begin with
    gap: tuple[int, int] | None = None  # The bytes between these places are not given to be read


class Sources(list[Source]):
    """Sources, with the files, folders and globs that were named to find them."""

    def __init__(self, sources: Iterable[Source], places: Iterable[Place]) -> None:
        super().__init__(sources)
        self.places = list(places)


@dataclass(frozen=True)
class Change:
    """A file on disk for `update` to look into."""

    file: str
    named: bool
    given: ReadOptions  # Those given now, which apply to a loaded file too
    inherited: ReadOptions  # Those of the input that it lies in
    is_wanted: bool  # To be loaded even if it was forgotten
    stat: str = ""

    @property
    def options(self) -> ReadOptions:
        """The options for content that is new."""
        return self.given.over(self.inherited)


def find_sources(inputs: Sequence[str | Path], reporter: Reporter) -> list[Source]:
    """The files behind `inputs`, each once: inputs in their order, folders sorted."""
    found: dict[tuple[str, int | None], Source] = {}
    for given in inputs:
        sources = list(_expand(str(given)))
        if not sources:
            reporter.note(f"There are no files in {printable(given)}.")
        for source in sources:
            key = (str(source.file), source.member)
            if key not in found or source.named:
                found[key] = source
    if all(source.problem for source in found.values()):
        problems = [f"{source.path}: {source.problem}" for source in found.values()]
        raise AisduckError(" ".join(problems) or "There are no files to load.")
    return Sources(found.values(), filter(None, map(place_of, inputs)))


def printable(path: str | Path) -> str:
    """A path as valid text, whatever bytes its name has."""
    return str(path).encode(errors="backslashreplace").decode()


def on_disk(path: str) -> str:
    """The inverse of `printable`."""
    return re.sub(r"\\u(dc[89a-f][0-9a-f])", lambda found: chr(int(found[1], 16)), path)


def mark_of(stat: os.stat_result) -> str:
    """What changes when a file's content does."""
    return f"{stat.st_size}:{stat.st_mtime_ns}:{stat.st_ctime_ns}"


def is_quiet(written_at: float) -> bool:
    """Whether a file that was last written to at this time counts as finished."""
    return time.time() - written_at >= limits.QUIET_SECONDS


def stored_path(path: str | Path) -> str:
    """A path as `files` holds it."""
    return printable(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 - never raises


def _expand(given: str) -> Iterator[Source]:
    if given == "-":
        yield from _spooled(STDIN, sys.stdin.buffer)
        return
    name = os.path.expanduser(given)  # noqa: PTH111 - never raises
    if os.path.lexists(name):
        yield from sources_at(Path(name), named=True)
        return
    matches = sorted(glob.glob(name, recursive=True))  # noqa: PTH207 - the pattern may be absolute
    for path in map(Path, matches):
        if not is_clutter(path.name):
            yield from sources_at(path, named=False)
    if not matches:
        problem = "No file matches." if glob.escape(name) != name else "No such file or folder."
        yield Source(printable(given), Path(name), problem=problem)


def sources_at(
    path: Path, *, named: bool, above: frozenset[Path] = frozenset()
) -> Iterator[Source]:
    """The file, zip members or folder's files at one path."""
    try:
        real = Path(os.path.realpath(path))
        if path.is_dir():
            # A link to a folder above would go round for ever.
            for child in [] if real in above else sorted(path.iterdir()):
                if not is_clutter(child.name):
                    yield from sources_at(child, named=False, above=above | {real})
        elif path.is_file():
            mark = mark_of(real.stat())
            yield from _members(Source(printable(real), real, named=named, stat=mark))
        elif named or not path.exists():
            with path.open("rb") as pipe:
                yield from _spooled(printable(path), pipe)
    except OSError as error:
        yield Source(printable(path), path, problem=f"{error.strerror or error}.")


def _spooled(label: str, pipe: IO[bytes]) -> Iterator[Source]:
    """A pipe is kept in a temporary file, since content is identified before it is read."""
    try:
        with tempfile.NamedTemporaryFile(prefix="aisduck-", delete=False) as copy:
            atexit.register(Path(copy.name).unlink, missing_ok=True)
            shutil.copyfileobj(pipe, copy, 1 << 20)
    except OSError as error:
        raise AisduckError(
            f"Cannot keep {label} in {tempfile.gettempdir()}: {error.strerror}. "
            "Set TMPDIR to a folder with room."
        ) from error
    yield from _members(Source(label, Path(copy.name)))


def _members(source: Source) -> Iterator[Source]:
    if not first_bytes(source.file).startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield source
        return
    try:
        with zipfile.ZipFile(source.file) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        yield replace(source, problem="The zip file is cut short or damaged. Fetch it again.")
        return
    # A workbook or another office document is a zip file too.
    if any(member.filename in ("[Content_Types].xml", "mimetype") for member in members):
        yield source
        return
    for place, member in sorted(enumerate(members), key=lambda pair: pair[1].filename):
        parts = [part for part in member.filename.split("/") if part not in (".", "..")]
        if not member.is_dir() and not any(map(is_clutter, parts)):
            path = f"{source.path}/{printable(member.filename)}"
            yield replace(source, path=path, member=place, named=False)
