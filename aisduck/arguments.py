"""Takes Python callers' arguments in the forms that they come in, or says what is wanted."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from typing import Any

from aisduck.errors import UsageError


def several(value: Any) -> tuple[Any, ...]:
    """One value or a collection of them, as a tuple."""
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def number(value: Any, flag: str) -> float:
    """A number of any type, NumPy's too. A `timedelta` gives its seconds."""
    try:
        return value.total_seconds() if isinstance(value, timedelta) else float(value)
    except (TypeError, ValueError):
        raise UsageError(f"{flag} takes a number, not {value!r}.") from None


def whole_number(value: Any, flag: str) -> int:
    """A number with no fraction, of any type."""
    if isinstance(value, int):
        return int(value)
    if not number(value, flag).is_integer():
        raise UsageError(f"{flag} takes a whole number, not {value!r}.")
    return int(number(value, flag))


def numbers(values: Any, flag: str) -> tuple[float, ...]:
    """One number, a collection of them, or a list as it is typed after the flag."""
    parts = values.split(",") if isinstance(values, str) else several(values)
    return tuple(number(part, flag) for part in parts)


def utc(time: date | str, flag: str) -> datetime:
    """A time as the database holds it: in UTC, with no zone attached."""
    try:
        # Dates and the times of NumPy and pandas all print as ISO 8601.
        moment = datetime.fromisoformat(str(time).strip())
    except ValueError:
        raise UsageError(
            f"{flag} {time!r} is not a time such as 2021-07-01, 2021-07-01T12:30 "
            "or 2021-07-01T12:30+02:00."
        ) from None
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
