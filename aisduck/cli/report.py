"""`aisduck report`."""

from pathlib import Path
from typing import Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, MemoryLimit, Threads, command, reading
from aisduck.cli.filters import Bbox, End, Mmsi, ShipType, Start, Where, given_filters
from aisduck.wording.text import printable


@command()
def report(
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="FILE", help="The .html file to write.")
    ] = Path("report.html"),
    db: Db = DEFAULT_DB,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="Your own heading.")] = None,
    mmsi: Mmsi = None,
    ship_type: ShipType = None,
    start: Start = None,
    end: End = None,
    bbox: Bbox = None,
    where: Where = None,
    tiles: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="Online base tiles, as https://HOST/{z}/{x}/{y}.png. "
            "The reader's browser then contacts that host.",
        ),
    ] = None,
    tiles_credit: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The credit that the tiles' owner asks for.")
    ] = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
) -> None:
    """Write one HTML file with a map, and tables of calls, routes and ships.

    It opens offline and stays under 15 MB, so it can be mailed.
    """
    with reading(db, threads, memory_limit) as database:
        filters = given_filters(mmsi, ship_type, start, end, bbox, where)
        database.report(out, tiles=tiles, tiles_credit=tiles_credit, title=title, **filters)
    print(f"Wrote {printable(str(out))}")
