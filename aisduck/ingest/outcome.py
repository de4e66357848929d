"""What a load says of each file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FileOutcome:
    """What became of one source."""

    path: str
    status: str  # loaded, replaced, grown, unchanged, skipped or failed
    message: str | None = None
    file_id: int | None = None
