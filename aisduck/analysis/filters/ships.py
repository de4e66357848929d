"""The vessels that `--mmsi` and `--ship-type` choose."""

from aisduck.analysis.filters.options import Filters
from aisduck.analysis.vessels import find_vessel
from aisduck.engine.space import Space
from aisduck.reporter import Reporter


def want_vessels(space: Space, filters: Filters, reporter: Reporter) -> None:
    """Make the table `wanted_vessels`, from `vessels`."""
    names = [part for text in filters.mmsi for part in _parts(str(text))]
    mmsis = [find_vessel(space.con, name, reporter) for name in names]
    space.table("outputs/filters/wanted_vessels", mmsis=mmsis, filters=filters)


def _parts(text: str) -> list[str]:
    """Commas part numbers. A name may have one of its own."""
    parts = [part.strip() for part in text.split(",")]
    return parts if all(part.lstrip("-").isdigit() for part in parts) else [text]
