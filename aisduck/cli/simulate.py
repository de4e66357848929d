"""`aisduck simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Json, command
from aisduck.cli.terminal import TerminalReporter, print_json
from aisduck.wording.text import cell, printable


@command()
def simulate(
    out: Annotated[
        Path, typer.Argument(metavar="OUT", help="The file to write; .gz is compressed.")
    ],
    messages: Annotated[int, typer.Option(metavar="N", help="Messages to write.")] = 100_000,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed, the same bytes.")] = 0,
    layout: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="log, tagblock, paper, danish or noaa.  [default: paper for .csv, else log]",
        ),
    ] = None,
    days: Annotated[
        float | None, typer.Option(metavar="N", help="Period to cover.  [default: by --messages]")
    ] = None,
    start: Annotated[str, typer.Option(metavar="TIME", help="Its start, in UTC.")] = "2021-07-01",
    heavy_share: Annotated[
        float, typer.Option(metavar="SHARE", help="Let one MMSI send this share of all reports.")
    ] = 0.0,
    daily: Annotated[
        bool, typer.Option("--daily", help="OUT is a folder that gets a file for each day.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
    as_json: Json = False,
    db: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help=f"--force spares the files loaded into this.  [default: {DEFAULT_DB}]",
        ),
    ] = None,
) -> None:
    """Write seeded synthetic North Sea and Baltic traffic."""
    from aisduck.simulate import simulate as write  # noqa: PLC0415

    result = write(
        out.expanduser(),
        messages,
        seed,
        layout or ("paper" if ".csv" in map(str.lower, out.suffixes) else "log"),
        days,
        start,
        heavy_share,
        daily=daily,
        overwrite=force,
        db=db or (DEFAULT_DB if DEFAULT_DB.is_file() else None),
        reporter=TerminalReporter(),
    )
    if as_json:
        print_json(result)
        return
    print(
        f"{result.messages:,} simulated messages from a fleet of {result.ships:,} ships, "
        f"over {result.seconds / 3600:,.1f} h from {cell(result.start)} UTC, in:"
    )
    for file in result.files:
        print(f"  {printable(str(file))}")
