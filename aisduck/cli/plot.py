"""`aisduck plot`."""

from pathlib import Path
from typing import Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, MemoryLimit, Threads, comma_list, command, reading
from aisduck.cli.filters import Bbox, End, Mmsi, ShipType, Start, Where, given_filters
from aisduck.plot.options import KINDS, PlotOptions
from aisduck.wording.text import printable


@command()
def plot(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join(KINDS)}.")],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", "-o", metavar="FILE", help="A .png, .svg or .pdf file.  [default: KIND.png]"
        ),
    ] = None,
    db: Db = DEFAULT_DB,
    by: Annotated[
        str | None,
        typer.Option(
            metavar="WHAT",
            help="tracks: colour by category (the default), length or track. "
            "density: a panel for each category.",
        ),
    ] = None,
    raw: Annotated[
        bool, typer.Option("--raw", help="tracks: add a map of the reports before splitting.")
    ] = False,
    linear: Annotated[
        bool, typer.Option("--linear", help="smoothness: the paper's linear 100 × 100 grid.")
    ] = False,
    vessel: Annotated[
        str | None, typer.Option(metavar="MMSI", help="vessel: its MMSI, id or name.")
    ] = None,
    alpha: Annotated[
        str | None, typer.Option(metavar="LIST", help="vessel: values of α, such as 0.01,0.05.")
    ] = None,
    method: Annotated[
        str | None, typer.Option(metavar="LIST", help="vessel: methods, such as alpha,continuity.")
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="Your own heading.")] = None,
    dpi: Annotated[int, typer.Option(metavar="N", help="Dots per inch.")] = PlotOptions.dpi,
    mmsi: Mmsi = None,
    ship_type: ShipType = None,
    start: Start = None,
    end: End = None,
    bbox: Bbox = None,
    where: Where = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
) -> None:
    """Draw a map or one of the paper's figures.

    \b
    tracks      a map of the tracks, by ship category, length or track
    density     a map of the distance sailed per area
    thresholds  the five metrics by ship length, with the cuts marked
    speed       reported speeds, and reported against calculated speed
    smoothness  change of course by report count and hull area, before and after splitting
    vessel      one vessel under several methods, with its split points and their reasons
    traffic     reports and ships over time; messages by type

    Every kind takes the filters. On a map, --bbox also sets the frame.
    """
    path = out or Path(f"{kind}.png")
    with reading(db, threads, memory_limit) as database:
        database.plot(
            kind,
            path,
            by=by,
            raw=raw,
            linear=linear,
            vessel=vessel,
            alpha=comma_list(alpha, float, "--alpha", "0.01,0.05") if alpha else (),
            method=comma_list(method, str, "--method", "alpha,continuity") if method else (),
            title=title,
            dpi=dpi,
            **given_filters(mmsi, ship_type, start, end, bbox or None, where),
        )
    print(f"Wrote {printable(str(path))}")
