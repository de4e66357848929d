"""Notices a user's query that would read a longitude as a latitude."""

import re

from aisduck.engine.connection import Connection, scalar

_LATITUDE_FIRST = re.compile(r"(?i)\b(st_\w+_spher(?:e|oid)|st_transform)\s*\(")
_SETTLED = re.compile(r"(?i)always_xy|st_flipcoordinates")


def axis_warning(con: Connection, sql: str) -> str | None:
    """What to say if the query calls such a function, and nobody has chosen the order."""
    found = _LATITUDE_FIRST.search(sql)
    chosen = "select value from duckdb_settings() where name = 'geometry_always_xy'"
    if not found or _SETTLED.search(sql) or scalar(con, chosen) is not None:
        return None
    return (
        f"Warning: DuckDB's {found[1].lower()} reads latitude first, but aisduck's shapes have "
        "longitude first. For those, begin with: set geometry_always_xy = true;"
    )
