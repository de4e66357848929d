"""A whole export: to a file, which appears complete or not at all, or to Arrow."""

from pathlib import Path

import pyarrow as pa

from aisduck.analysis.interpolate.slices import results
from aisduck.engine.atomic import replacing
from aisduck.engine.connection import Connection
from aisduck.export.formats import sorted_rows, writer_for
from aisduck.export.rows import define_exported
from aisduck.export.selection import Selection
from aisduck.reporter import Reporter


def to_file(con: Connection, path: Path, selection: Selection, reporter: Reporter) -> int:
    """Write the rows, and return their number."""
    write = writer_for(path)
    with results(con, reporter) as space, replacing(path) as draft:
        define_exported(space, selection, reporter)
        with reporter.stage("write"):
            reporter.progress(f"Writing {path.name}", 0, None)
            return write(space, selection, draft)


def to_arrow(
    con: Connection, selection: Selection, reporter: Reporter, *, as_wkb: bool = False
) -> pa.Table:
    """The rows without their geometry, or with it as WKB."""
    by_type = {"geometry": "st_aswkb({})::blob".format if as_wkb else None}
    with results(con, reporter) as space:
        define_exported(space, selection, reporter)
        return con.sql(sorted_rows(space, selection.what, by_type)).to_arrow_table()
