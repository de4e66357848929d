"""Turns an exception into a message and an exit status."""

from typing import NamedTuple

from aisduck.errors import AisduckError, UsageError

_KEPT = "The database holds all that it held before."


class Failure(NamedTuple):
    """What to print, and how to exit."""

    message: str
    status: int


def describe_failure(error: Exception) -> Failure | None:
    """None for an error that can only be a fault in aisduck."""
    if isinstance(error, AisduckError):
        return Failure(str(error), 2 if isinstance(error, UsageError) else 1)

    import duckdb

    text = str(error)
    first_line = text.partition("\n")[0]
    # DuckDB turns Ctrl-C during a query into one of these.
    if isinstance(error, duckdb.InterruptException) or text == "Query interrupted":
        return Failure(f"Interrupted. {_KEPT} Run the same command to carry on.", 130)
    if any(sign in text for sign in ("No space left", "File too large", "quota exceeded")):
        return Failure(
            f"The disk is full. {_KEPT} Make room and run the same command. ({first_line})", 1
        )
    if isinstance(error, duckdb.OutOfMemoryException | MemoryError):
        return Failure(
            f"Out of memory. {_KEPT} Raise --memory-limit or lower --threads. ({first_line})", 1
        )
    if isinstance(error, duckdb.IOException) and "No files found" in text and "bucket=" in text:
        return Failure(
            "This database keeps its rows as Parquet in a work folder, and they are not there. "
            f"Put the folder back where it was. ({first_line})",
            1,
        )
    if isinstance(error, duckdb.Error | OSError):
        return Failure(text, 1)
    return None
