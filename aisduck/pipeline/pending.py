"""Whether an update has anything to do. This is asked often, so it imports little."""

from collections.abc import Sequence
from pathlib import Path

from aisduck.engine.connection import Connection, scalar
from aisduck.engine.store import leases
from aisduck.engine.store.file import open_file
from aisduck.engine.store.migration import format_version
from aisduck.engine.store.schema import stored_name
from aisduck.engine.templates import render
from aisduck.ingest.news import News, find_news
from aisduck.ingest.options import ReadOptions
from aisduck.reporter import Reporter


def grown_files(con: Connection) -> frozenset[int]:
    """The files that have gained lines since the last build."""
    if format_version(con) < 4:
        return frozenset()
    found = con.execute(f"select file_id from {stored_name('grown_files')}").fetchall()
    return frozenset(row[0] for row in found)


def is_behind(con: Connection) -> bool:
    """Whether there are positions, and no build has seen just what is loaded."""
    return bool(scalar(con, render("plumbing/incremental/is_behind")) or grown_files(con))


def no_news(
    db: Path, inputs: Sequence[str | Path], options: ReadOptions, reporter: Reporter
) -> News | None:
    """What a look at the inputs found, unless there is work to do. Only reads the database."""
    if inputs and not (db.expanduser().exists() and db.expanduser().stat().st_size):
        return None
    con = open_file(db, read_only=True, threads=1)
    try:
        news = find_news(con, inputs, options, reporter)
        return news if news.is_empty and not is_behind(con) else None
    finally:
        leases.close(con)
