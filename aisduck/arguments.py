"""Takes Python callers' arguments in the forms that they come in, or says what is wanted."""

from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any

from aisduck.errors import UsageError

SECOND, DAY = timedelta(seconds=1), timedelta(days=1)


def native(value: Any) -> Any:
    """A scalar, array or Series of NumPy, pandas, Arrow or Polars as Python's own, nested too.

    `NA` and `NaT` become None, and times are cut to microseconds, as DuckDB holds them.
    """
    library, kind = type(value).__module__.partition(".")[0], type(value).__name__
    if library == "numpy":
        if value.dtype.kind in "Mm":
            # In nanoseconds they would come out as bare numbers.
            value = value.astype(f"{value.dtype.kind}8[us]")
        return native(value.tolist()) if value.ndim else value.item()
    if library == "pandas":
        if kind in ("NAType", "NaTType"):
            return None
        if isinstance(value, datetime):
            return getattr(value, "to_pydatetime")(warn=False)  # noqa: B009
        return native(value.tolist()) if hasattr(value, "tolist") else value
    if library == "pyarrow":
        convert = getattr(value, "as_py", None) or getattr(value, "tolist", None)
        return native(convert()) if convert else value
    if isinstance(value, set | frozenset) or (library, kind) == ("polars", "Series"):
        return native(list(value))
    if isinstance(value, Mapping):
        return {key: native(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(native, value))
    return value


def several(value: Any) -> tuple[Any, ...]:
    """One value or a collection of them, as a tuple."""
    value = native(value)
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def as_typed(vessel: object) -> str:
    """A vessel argument as text. A row of a DataFrame may hand out its MMSI as a float."""
    value = native(vessel)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def check_keywords(method: str, given: Iterable[str], known: Collection[str]) -> None:
    """Refuse a keyword that a method does not know."""
    if unknown := set(given) - set(known):
        raise UsageError(f"{method}() has no option {min(unknown)}. It takes {', '.join(known)}.")


def texts(values: Any, name: str) -> tuple[str, ...]:
    """One SQL condition or a collection of them."""
    found = () if values is None else several(values)
    for value in found:
        if not isinstance(value, str):
            raise UsageError(f"{name} takes a condition in SQL, as text, not {value!r}.")
    return found


def number(value: Any, name: str, unit: timedelta | None = None) -> float:
    """A number of any type. An argument whose `unit` is one of time takes a duration too."""
    # As it prints: 0.05 in single precision is not the 0.05 that a table of thresholds holds.
    plain = str(value) if type(value).__name__ in ("float16", "float32") else native(value)
    try:
        return plain / unit if unit and isinstance(plain, timedelta) else float(plain)
    except (TypeError, ValueError):
        raise UsageError(f"{name} takes a number, not {value!r}.") from None


def whole_number(value: Any, name: str) -> int:
    """A number with no fraction, of any type."""
    if isinstance(plain := native(value), int):
        return int(plain)
    if not number(value, name).is_integer():
        raise UsageError(f"{name} takes a whole number, not {value!r}.")
    return int(number(value, name))


def numbers(values: Any, name: str, unit: timedelta | None = None) -> tuple[float, ...]:
    """One number, a collection of them, or a list as it is typed after a flag."""
    if isinstance(values, str):
        values = values.split(",")
    is_many = isinstance(native(values), Iterable)
    parts = getattr(values, "to_numpy", lambda: values)() if is_many else [values]
    return tuple(number(part, name, unit) for part in parts)


def shares(values: Any, name: str) -> tuple[float, ...]:
    """One value of α, or several."""
    found = numbers(values, name)
    for share in found:
        if not 0 < share < 1:
            raise UsageError(f"{name} must lie between 0 and 1, such as 0.05, not {share}.")
    return found


def utc(time: date | str, name: str) -> datetime:
    """A time as the database holds it: in UTC, with no zone attached."""
    try:
        moment = datetime.fromisoformat(str(native(time)).strip())
    except ValueError:
        raise UsageError(
            f"{name} {time!r} is not a time such as 2021-07-01, 2021-07-01T12:30 "
            "or 2021-07-01T12:30+02:00."
        ) from None
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
