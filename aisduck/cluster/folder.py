"""The shared work folder. Whatever stands in it under its final name is whole.

buckets.txt                    the number of buckets that files are divided into
files/KEY/                     one decoded file: positions/bucket=N/*.parquet and the rest
builds/KEY/inputs/             vessels, files, and which rows each bucket is to read
builds/KEY/STEP/TABLE/         a table that the client has asked for: bucket=N/TABLE.parquet
drafts/                        what is being written
"""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4


def key_of(*parts: object) -> int:
    """A 60-bit name for a piece of work, from all that its result depends on."""
    return int(hashlib.sha256(repr(parts).encode()).hexdigest()[:15], 16)


@dataclass(frozen=True)
class WorkFolder:
    """One database's part of `--work-dir`."""

    root: Path
    n_buckets: int

    def file(self, key: int) -> Path:
        """Where a decoded file lies."""
        return self.root / "files" / str(key)

    def build(self, key: int) -> Path:
        """Where a build's steps lie."""
        return self.root / "builds" / str(key)

    @contextmanager
    def drafting(self, target: Path) -> Iterator[Path]:
        """A folder to fill, which then becomes `target` in one step."""
        draft = self.root / "drafts" / uuid4().hex
        draft.mkdir(parents=True)
        try:
            yield draft
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                draft.rename(target)
            except OSError:
                # A worker that was taken for dead may have finished the same task.
                if not target.exists():
                    raise
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def clear(self, kind: str, keep: set[Path]) -> None:
        """Delete all in `files`, `builds` or `drafts` but `keep`."""
        for path in set((self.root / kind).glob("*")) - keep:
            shutil.rmtree(path, ignore_errors=True)
