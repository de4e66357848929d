"""A whole export: to a file, which appears complete or not at all, or to Arrow."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from aisduck.analysis.interpolate.slices import results
from aisduck.engine.atomic import replacing
from aisduck.engine.connection import Connection
from aisduck.engine.space import Space
from aisduck.errors import UsageError
from aisduck.export.answers import answer_rows
from aisduck.export.density import density
from aisduck.export.formats import RASTERS, sorted_rows, writer_for
from aisduck.export.geotiff import write_geotiff
from aisduck.export.rows import define_exported
from aisduck.export.selection import Selection
from aisduck.reporter import Reporter
from aisduck.wording.voice import given


def to_file(con: Connection, path: Path, selection: Selection, reporter: Reporter) -> int:
    """Write the rows, and return their number."""
    if path.suffix.lower() in RASTERS:
        return _to_raster(con, path, selection, reporter)
    write = writer_for(path)
    with (
        replacing(path) as draft,
        _exported(con, selection, reporter) as space,
        reporter.stage("write"),
    ):
        reporter.progress(f"Writing {path.name}", 0, None)
        return write(space, selection, draft)


def _to_raster(con: Connection, path: Path, selection: Selection, reporter: Reporter) -> int:
    if not (grid := selection.grid):
        raise UsageError(f"A GeoTIFF holds a grid. Give {given('what', 'density')}.")
    with (
        replacing(path) as draft,
        density(con, grid, selection.filters, reporter, is_sparse=False) as (space, layout),
        reporter.stage("write"),
    ):
        return write_geotiff(space, layout, grid, draft)


def to_arrow(
    con: Connection, selection: Selection, reporter: Reporter, *, as_wkb: bool = False
) -> pa.Table:
    """The rows without their geometry, or with it as WKB."""
    by_type = {"geometry": "st_aswkb({})::blob".format if as_wkb else None}
    with _exported(con, selection, reporter) as space:
        return con.sql(sorted_rows(space, selection.what, by_type)).to_arrow_table()


@contextmanager
def _exported(con: Connection, selection: Selection, reporter: Reporter) -> Iterator[Space]:
    """Scratch space with the relation `exported`: the rows, in no order, with a column `geom`."""
    if grid := selection.grid:
        with density(con, grid, selection.filters, reporter, is_sparse=True) as (space, _):
            yield space
    elif selection.is_of_answers:
        with answer_rows(con, selection, reporter) as space:
            yield space
    else:
        with results(con, reporter) as space:
            define_exported(space, selection, reporter)
            yield space
