"""Turns an exception into a message and an exit status."""

from typing import NamedTuple

from aisduck.engine.interrupts import is_interrupt
from aisduck.engine.shortages import shortage
from aisduck.errors import AisduckError, UsageError

_KEPT = "The database holds all that it held before."


class Failure(NamedTuple):
    """What to print, and how to exit."""

    message: str
    status: int


def describe_failure(error: BaseException) -> Failure | None:
    """None for an error that can only be a fault in aisduck.

    The error's notes say what was stored before it.
    """
    stored = " ".join(getattr(error, "__notes__", ()))
    text = str(error)
    if isinstance(error, AisduckError):
        return Failure(f"{text}\n{stored}".strip(), 2 if isinstance(error, UsageError) else 1)
    if is_interrupt(error):
        return Failure(f"Interrupted. {stored or _KEPT} Run the same command to carry on.", 130)
    if lack := shortage(error):
        return Failure(lack.message(stored or _KEPT), 1)

    import duckdb  # noqa: PLC0415

    if isinstance(error, duckdb.IOException) and "No files found" in text and "bucket=" in text:
        return Failure(
            "This database keeps its rows as Parquet in a work folder, and they are not there. "
            f"Put the folder back where it was. ({text.splitlines()[0]})",
            1,
        )
    if isinstance(error, duckdb.InvalidInputException) and "read-only" in text:
        return Failure(
            "`aisduck sql` only reads. To change the file, open it in a DuckDB client.", 1
        )
    if isinstance(error, duckdb.Error | OSError):
        return Failure(f"{text}\n{stored}".strip(), 1)
    return None
