"""Writes the relation `exported` in the format that a file's name asks for."""

import json
import shutil
from collections.abc import Callable, Collection, Mapping
from itertools import compress
from pathlib import Path

from aisduck.engine.connection import scalar
from aisduck.engine.space import Space
from aisduck.engine.spreadsheet import as_text
from aisduck.engine.templates import identifier, literal
from aisduck.errors import UsageError
from aisduck.export.selection import KEYS, Selection

# Writes the file and returns its number of rows.
Writer = Callable[[Space, Selection, Path], int]
# For a column's type, what to make of its SQL. None leaves such columns out.
Conversions = Mapping[str, Callable[[str], str] | None]
# The first and last id of some rows, or None for all.
Batch = tuple[int, ...] | None

RASTERS = (".tif", ".tiff")
_SAFE = 2**53 - 1
# DuckDB describes the geometry column only if it has a value.
_EMPTY_GEOPARQUET = {
    "version": "1.0.0",
    "primary_column": "geom",
    "columns": {"geom": {"encoding": "WKB", "geometry_types": []}},
}


def writer_for(path: Path) -> Writer:
    """The writer for the path's extension."""
    for extension, writer in _WRITERS.items():
        if path.name.lower().endswith(extension):
            return writer
    raise UsageError(
        f"The format follows the name. End {path.name} in {', '.join(_WRITERS)}; "
        "or for density, in .tif."
    )


def sorted_rows(
    space: Space,
    what: str,
    by_type: Conversions | None = None,
    batch: Batch = None,
    quoted: Collection[str] = (),
) -> str:
    """The query for the rows in order. The columns in `quoted` become text."""
    kinds = _column_types(space)
    conversions = {name: (by_type or {}).get(kind, str) for name, kind in kinds.items()}
    conversions |= dict.fromkeys(quoted, "{}::varchar".format)
    columns = [
        f"{convert(f'exported.{identifier(name)}')} as {identifier(name)}"
        for name in sorted(kinds, key=lambda name: name == "geom")
        if (convert := conversions[name])
    ]
    return space.sql("outputs/export/sorted", columns=columns, keys=KEYS[what], batch=batch)


def _column_types(space: Space) -> dict[str, str]:
    rows = space.con.sql(f"from {space.ref('exported')}")
    return {name: kind.id for name, kind in zip(rows.columns, rows.types, strict=True)}


def _beyond_javascript(space: Space) -> list[str]:
    """The columns with a whole number that a JavaScript reader would round."""
    names = [name for name, kind in _column_types(space).items() if kind == "bigint"]
    tests = (f"bool_or({identifier(name)} not between -{_SAFE} and {_SAFE})" for name in names)
    query = f"select [{', '.join(tests)}] from {space.ref('exported')}"
    return list(compress(names, scalar(space.con, query))) if names else []


def _batches(space: Space, selection: Selection) -> list[Batch]:
    """DuckDB works on 2,048 rows at once, and that many long lines as text may not fit."""
    if not selection.is_of_lines:
        return [None]
    query = space.sql(
        "outputs/export/batches", key=KEYS[selection.what][0], max_rows=space.max_rows
    )
    return [*space.con.execute(query).fetchall()] or [None]


def _copy(space: Space, query: str, path: Path, options: str) -> int:
    return int(scalar(space.con, f"copy ({query}) to {literal(path)} ({options})"))


def _geoparquet(space: Space, selection: Selection, path: Path) -> int:
    options = "format parquet, compression zstd"
    if n_rows := _copy(space, sorted_rows(space, selection.what), path, options):
        return n_rows
    query = sorted_rows(space, selection.what, {"geometry": "st_aswkb({})::blob".format})
    metadata = literal(json.dumps(_EMPTY_GEOPARQUET))
    return _copy(space, query, path, f"{options}, kv_metadata {{geo: {metadata}}}")


def _geopackage(space: Space, selection: Selection, path: Path) -> int:
    # The format wants times marked as UTC, and GIS programs want one kind of geometry a layer.
    by_type = {"timestamp": "{}::timestamptz".format}
    kind = "LINESTRING" if selection.is_of_lines else "POINT"
    parts = f"select bool_or(st_numgeometries(geom) > 1) from {space.ref('exported')}"
    if selection.what == "timeline":
        # Stops are points. With them and lines, the layer can have no one kind.
        kinds = f"select list(distinct state = 'stopped') from {space.ref('exported')}"
        has_stops = set(scalar(space.con, kinds) or [False])
        kind = "" if len(has_stops) > 1 else "POINT" if True in has_stops else kind
    kind = {"routes": "LINESTRING", "zones": "", "density": "POLYGON"}.get(selection.what, kind)
    if kind in ("LINESTRING", "POLYGON") and scalar(space.con, parts):
        kind, by_type["geometry"] = f"MULTI{kind}", "st_multi({})".format
    options = (
        f"format gdal, driver 'GPKG', srs 'EPSG:4326', layer_name {literal(selection.what)}"
        + f", geometry_type {literal(kind)}" * bool(kind)
    )
    return _copy(space, sorted_rows(space, selection.what, by_type), path, options)


def _geojson(space: Space, selection: Selection, path: Path) -> int:
    # Not through GDAL, which rounds times and adds a `crs` that RFC 7946 has dropped.
    iso = "replace({}::varchar, ' ', 'T') || 'Z'".format
    quoted = _beyond_javascript(space)
    n_rows = 0
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for batch in _batches(space, selection):
            rows = sorted_rows(space, selection.what, {"timestamp": iso}, batch, quoted)
            space.define("view", "sorted", rows)
            result = space.con.execute(space.sql("outputs/export/features"))
            while features := result.fetchmany(2048):
                file.write(("," if n_rows else "") + ",".join(f"\n{row[0]}" for row in features))
                n_rows += len(features)
        file.write("\n]}\n")
    return n_rows


def _csv(space: Space, selection: Selection, path: Path) -> int:
    geometry = "st_astext({})".format if selection.is_of_shapes else None
    options = f"format csv, compression {'gzip' if path.suffix.lower() == '.gz' else 'none'}"
    part = path.with_name(f"{path.name}.part")
    n_rows = 0
    for n, batch in enumerate(_batches(space, selection)):
        rows = sorted_rows(space, selection.what, {"varchar": as_text, "geometry": geometry}, batch)
        n_rows += _copy(space, rows, part if n else path, f"{options}, header {literal(n == 0)}")
        if n:
            # Gzip files, too, can be joined end to end.
            with part.open("rb") as source, path.open("ab") as file:
                shutil.copyfileobj(source, file)
    return n_rows


_WRITERS: dict[str, Writer] = {
    ".parquet": _geoparquet,
    ".geoparquet": _geoparquet,
    ".gpkg": _geopackage,
    ".geojson": _geojson,
    ".json": _geojson,
    ".csv": _csv,
    ".csv.gz": _csv,
}
