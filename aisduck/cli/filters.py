"""The filters that `plot`, `report` and `export` share."""

from typing import Annotated, Any

import typer


def _filter(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel="Filters")


Mmsi = Annotated[
    list[str] | None, _filter("MMSI", "Only this vessel, by MMSI, id or name. Repeatable.")
]
ShipType = Annotated[
    list[str] | None, _filter("TYPE", "Only a category such as cargo, or a code. Repeatable.")
]
Start = Annotated[str | None, _filter("TIME", "Only from this time on; UTC.")]
End = Annotated[str | None, _filter("TIME", "Only before this time.")]
Bbox = Annotated[str | None, _filter("W,S,E,N", "Only inside this box.")]
Where = Annotated[list[str] | None, _filter("SQL", "Only what meets this condition. Repeatable.")]


def given_filters(
    mmsi: Mmsi, ship_type: ShipType, start: Start, end: End, bbox: Bbox, where: Where
) -> dict[str, Any]:
    """The filters that were given, as keywords for a method of `Database`."""
    values = dict(mmsi=mmsi, ship_type=ship_type, start=start, end=end, bbox=bbox, where=where)  # noqa: C408
    return {name: value for name, value in values.items() if value not in (None, [])}
