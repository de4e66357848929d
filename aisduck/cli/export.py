"""`aisduck export`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from aisduck.analysis.filters.options import Filters
from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, command, reading
from aisduck.cli.filters import Bbox, End, Mmsi, ShipType, Start, Where, given_filters
from aisduck.cli.near import Interpolation
from aisduck.cli.terminal import print_json
from aisduck.wording.text import printable, some


def _density(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Density")


@command()
def export(
    out: Annotated[
        Path, typer.Argument(metavar="OUT", help="Ends in .parquet, .gpkg, .geojson, .csv or .tif.")
    ],
    db: Db = DEFAULT_DB,
    what: Annotated[
        str,
        typer.Option(
            metavar="KIND",
            help="One of tracks, points, timeline, timeline_points, stops, voyages, places, "
            "port_calls, routes, zones, zone_visits, gate_crossings, encounters, density, vessels.",
        ),
    ] = "tracks",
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
    cell: Annotated[
        float | None, _density("METRES", "The side of a cell.  [default: 1000]")
    ] = None,
    state: Annotated[
        list[str] | None,
        _density("NAME", "under_way, stopped or unheard. Repeatable.  [default: the first two]"),
    ] = None,
    mmsi: Mmsi = None,
    ship_type: ShipType = None,
    start: Start = None,
    end: End = None,
    bbox: Bbox = None,
    where: Where = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Write GeoParquet, GeoPackage, GeoJSON or CSV; or a GeoTIFF of density.

    The file appears whole or not at all, and takes the place of an earlier one.
    """
    nouns = {"timeline": "period", "density": "cell"}
    noun = nouns.get(what) or what.removesuffix("s").replace("_", " ")
    filters = given_filters(mmsi, ship_type, start, end, bbox, where)
    grid: dict[str, Any] = {"cell": cell, "state": state or None}
    with reading(db, threads, memory_limit) as database:
        n_rows = database.export(
            out,
            what,
            include_rejected=include_rejected,
            resample=resample,
            interpolation=interpolation,
            simplify=simplify,
            **{name: value for name, value in grid.items() if value is not None},
            **filters,
        )
        if not n_rows:
            how = f" by {Filters(**filters).named()}" if filters else ""
            database.reporter.note(f"Warning: no {noun}s were selected{how}, so the file is empty.")
    if as_json:
        print_json({"path": str(out), "what": what, "rows": n_rows})
    else:
        busy = " with traffic" * (what == "density")
        print(printable(f"Wrote {some(n_rows, noun)}{busy} to {out}"))
