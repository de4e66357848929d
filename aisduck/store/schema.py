"""Creates the tables, and turns the comments in their SQL into comments in the file."""

import re

from aisduck.store.engine import Connection, transaction
from aisduck.templates import WORK_SCHEMA, identifier, literal, render

FORMAT_VERSION = 1

INGEST_TABLES = ("files", "positions", "static_reports", "rejects")
_WORK_TABLES = ("format", "file_vessels", "sightings")


def create(con: Connection) -> None:
    """Lay out an empty database."""
    with transaction(con):
        con.execute(f"create schema {WORK_SCHEMA}")
        for name in _WORK_TABLES:
            con.execute(render(f"schema/{name}", format_version=FORMAT_VERSION))
        for name in INGEST_TABLES:
            con.execute(render(f"schema/{name}"))
