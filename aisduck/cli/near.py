"""`aisduck near`."""

from typing import Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, command, reading
from aisduck.cli.sql import Format, print_rows
from aisduck.cli.terminal import print_table

Interpolation = Annotated[
    str, typer.Option(metavar="linear|spline", help="Straight legs, or a cubic spline.")
]

# For each column of the table: its heading and its number format.
_COLUMNS = {
    "mmsi": ("MMSI", ""),
    "name": ("name", ""),
    "ship_category": ("category", ""),
    "lat": ("lat", ".5f"),
    "lon": ("lon", ".5f"),
    "sog": ("SOG kn", ".1f"),
    "cog": ("COG", ".1f"),
    "range_nm": ("range nm", ".2f"),
    "bearing_deg": ("bearing", ".1f"),
}


@command()
def near(
    at: Annotated[str, typer.Option(metavar="TIME", help="The time; UTC unless it has a zone.")],
    lat: Annotated[float, typer.Option(metavar="DEG", help="Latitude of the point.")],
    lon: Annotated[float, typer.Option(metavar="DEG", help="Longitude of the point.")],
    radius: Annotated[float, typer.Option(metavar="NM", help="How far to look.")] = 20.0,
    interpolation: Interpolation = "linear",
    db: Db = DEFAULT_DB,
    form: Annotated[
        Format,
        typer.Option("--format", metavar="table|csv|json", help="CSV and JSON have more columns."),
    ] = Format.TABLE,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """List the vessels around a point at one time, nearest first.

    Positions are interpolated inside a track, never across a split.
    """
    with reading(db, threads, memory_limit) as database:
        found = database.near(at, lat, lon, radius, interpolation=interpolation)
        if as_json or form is not Format.TABLE:
            print_rows(database.connection.from_arrow(found), Format.JSON if as_json else form)
        elif not len(found):
            print(f"No vessel had a track within {radius:g} nm at that time.")
        else:
            named = [row | {"mmsi": row["vessel_id"] or row["mmsi"]} for row in found.to_pylist()]
            rows = [
                [None if row[n] is None else format(row[n], f) for n, (_, f) in _COLUMNS.items()]
                for row in named
            ]
            print_table([heading for heading, _ in _COLUMNS.values()], rows, "<<<")
