"""The forms in which tables and lines go to the page.

A table goes column by column. Along a line, each value is the step from the one before, and
coordinates are whole numbers of 1e-5 degrees, about a metre.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from aisduck.engine.arrays import Floats
from aisduck.engine.connection import scalar
from aisduck.engine.space import Space

UNITS_PER_DEGREE = 100_000

Table = dict[str, list[Any]]
# Columns of seconds since 1970. The page holds them as seconds since its first day.
_INSTANTS = ("start_s", "end_s", "time_s", "day_s", "first_s", "last_s")


def table_of(space: Space, query: str) -> Table:
    """A query's result."""
    rows: pa.Table = space.con.execute(query).to_arrow_table()
    table: Table = rows.to_pydict()
    return table


def first_rows(space: Space, query: str, most: int) -> dict[str, Any]:
    """Up to `most` rows of a query that ends in `order by`, and how many it has in all."""
    total = scalar(space.con, f"select count(*) from ({query})")
    return {"rows": table_of(space, f"{query} limit {most}"), "total": total}


def shorten(table: Table, origin_s: int) -> None:
    """Write the table's values in as few characters as will do."""
    for name, values in table.items():
        shift = origin_s * (name in _INSTANTS)
        table[name] = [_short(value, shift) for value in values]


def _short(value: object, shift: int) -> object:
    if isinstance(value, float):
        value = round(value - shift, 3) if shift else round(value, 5)
        return int(value) if value.is_integer() else value
    return int(value) if isinstance(value, bool) else value


def ids_in(tables: Iterable[Table], names: Sequence[str]) -> list[int]:
    """All the values of the columns of these names, sorted."""
    found = {value for table in tables for name in names for value in table.get(name, ())}
    return sorted(found - {None})


def renumber(tables: Iterable[Table], names: dict[str, str], ids: Sequence[int]) -> None:
    """Put each id's place in `ids` for it, under a new name. JavaScript would round a long id."""
    places = {value: n for n, value in enumerate(ids)}
    for table in tables:
        for old in names.keys() & table.keys():
            table[names[old]] = [places.get(value) for value in table.pop(old)]


def steps(values: Floats) -> list[int]:
    """Values as whole steps."""
    whole: list[int] = np.diff(np.rint(values).astype(np.int64), prepend=0).tolist()
    return whole


def packed_lines(sizes: Sequence[int], lon: Floats, lat: Floats) -> Table:
    """Lines of these numbers of vertices."""
    east, north = (steps(degrees * UNITS_PER_DEGREE) for degrees in (lon, lat))
    return {"size": list(sizes), "lon": east, "lat": north}


def packed_arrays(lines: Sequence[Floats]) -> Table:
    """Lines that are arrays of (lon, lat)."""
    points = np.concatenate([np.empty((0, 2)), *lines])
    return packed_lines([len(line) for line in lines], *points.T)
