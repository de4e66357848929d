"""An export's rows as the objects of GeoPandas and MovingPandas, which are optional."""

from importlib import import_module
from typing import Any

import pyarrow as pa

from aisduck.engine.connection import Connection
from aisduck.errors import AisduckError
from aisduck.export.exporter import to_arrow
from aisduck.export.selection import Selection
from aisduck.reporter import Reporter


def to_geopandas(con: Connection, selection: Selection, reporter: Reporter) -> Any:
    """A GeoDataFrame in WGS 84."""
    geopandas = _optional("geopandas")
    table = to_arrow(con, selection, reporter, as_wkb=True)
    frame = table.drop_columns("geom").to_pandas()
    for name, column in zip(table.column_names, table.columns, strict=True):
        # pandas would make floats of these, which round a large id.
        if pa.types.is_integer(column.type) and column.null_count:
            frame[name] = _optional("pandas").array(column.to_pylist(), "Int64")
    geometry = geopandas.GeoSeries.from_wkb(table["geom"].to_numpy(), crs="EPSG:4326")
    return geopandas.GeoDataFrame(frame, geometry=geometry)


def to_movingpandas(con: Connection, selection: Selection, reporter: Reporter) -> Any:
    """A TrajectoryCollection with one trajectory for each track."""
    movingpandas = _optional("movingpandas")
    points = to_geopandas(con, selection, reporter)
    collection = movingpandas.TrajectoryCollection(points, "track_id", "mmsi", t="ts")
    if n_short := points["track_id"].nunique() - len(collection):
        reporter.note(f"Tracks left out because a trajectory needs two points: {n_short:,}.")
    return collection


def _optional(library: str) -> Any:
    try:
        return import_module(library)
    except ModuleNotFoundError as error:
        raise AisduckError(
            f"This needs {library}, which aisduck does not install: pip install {library}"
        ) from error
