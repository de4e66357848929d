"""`aisduck export`."""

from pathlib import Path
from typing import Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, command, reading
from aisduck.cli.near import Interpolation
from aisduck.cli.terminal import print_json
from aisduck.wording.text import printable, some


@command()
def export(
    out: Annotated[
        Path, typer.Argument(metavar="OUT", help="Ends in .parquet, .gpkg, .geojson or .csv.")
    ],
    db: Db = DEFAULT_DB,
    what: Annotated[
        str,
        typer.Option(
            metavar="KIND", help="One of tracks, points, timeline, timeline_points, stops, voyages."
        ),
    ] = "tracks",
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="SQL", help="Keep rows that meet this condition. Repeatable."),
    ] = None,
    include_rejected: Annotated[
        bool, typer.Option("--all", help="Include tracks that a rule rejected.")
    ] = False,
    resample: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Interpolate to this fixed step.")
    ] = None,
    interpolation: Interpolation = "linear",
    simplify: Annotated[
        float | None,
        typer.Option(metavar="METRES", help="Drop points that lie this close to the line."),
    ] = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Write GeoParquet, GeoPackage, GeoJSON or CSV.

    The file appears whole or not at all, and takes the place of an earlier one.
    """
    noun = "period" if what == "timeline" else what.removesuffix("s").replace("_", " ")
    with reading(db, threads, memory_limit) as database:
        n_rows = database.export(
            out,
            what,
            where=where or (),
            include_rejected=include_rejected,
            resample=resample,
            interpolation=interpolation,
            simplify=simplify,
        )
        if not n_rows:
            database.reporter.note(f"Warning: no {noun}s were selected, so the file is empty.")
    if as_json:
        print_json({"path": str(out), "what": what, "rows": n_rows})
    else:
        print(printable(f"Wrote {some(n_rows, noun)} to {out}"))
