"""Writes a file whole or not at all."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from aisduck.engine.store.held import is_database
from aisduck.errors import AisduckError, UsageError


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A draft to write, which takes the place of `path` only if the block ends without an error.

    The draft has the same name, in a hidden folder beside `path`. Whatever else a writer leaves
    in that folder is deleted with it.
    """
    # Through a link, the file that it points to is replaced.
    target = Path(path).expanduser().resolve()
    try:
        _check(target, path)
        target.parent.mkdir(parents=True, exist_ok=True)
        folder = Path(tempfile.mkdtemp(prefix=".aisduck-", suffix=".tmp", dir=target.parent))
    except OSError as error:
        raise AisduckError(f"Cannot write {path}: {error.strerror}.") from error
    try:
        draft = folder / Path(path).name
        yield draft
        try:
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        except PermissionError as error:
            raise AisduckError(
                f"Cannot replace {path}: {error.strerror}. Close any program that has it open."
            ) from error
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def spared(path: str | Path, what: str) -> UsageError:
    """The error for an output that would take the place of `what`."""
    return UsageError(f"{path} is {what} and was left as it is. Give another name.")


def _check(target: Path, given: str | Path) -> None:
    if not target.exists():
        return
    if not target.is_file():
        kind = "a folder" if target.is_dir() else "not a regular file"
        raise UsageError(f"{given} is {kind}. Give the name of a file to write.")
    if is_database(target):
        raise spared(given, "a database")
