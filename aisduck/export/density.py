"""Works out a density grid, for an export."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from aisduck.analysis.filters.conditions import choose, describe
from aisduck.analysis.filters.options import Filters
from aisduck.analysis.filters.rows import keep_rows
from aisduck.analysis.filters.ships import want_vessels
from aisduck.answers.density import Layout, lay_out, share_time
from aisduck.answers.options import Grid
from aisduck.engine.connection import Connection, scalar
from aisduck.engine.scratch import stored
from aisduck.engine.space import Space
from aisduck.pipeline.answers import inquiry
from aisduck.pipeline.upgrade import run_with_reports, warn_if_outdated
from aisduck.reporter import Reporter

# Where the poles lie on the world's grid. Its last rows reach beyond them.
_POLE_M = 7_342_230.0


@contextmanager
def density(
    con: Connection, grid: Grid, filters: Filters, reporter: Reporter, *, is_sparse: bool
) -> Iterator[tuple[Space, Layout]]:
    """Scratch space with the table `cells`, and those as rows to write in `exported`.

    The grid has its own ship types, period and box. `filters` adds `mmsi` and `where`.
    """
    run = run_with_reports(con, "density")
    warn_if_outdated(con, reporter)
    with inquiry(con, run.settings, reporter, run.file_ids) as asked:
        space = asked.space
        space.define("view", "vessels", f"from {stored(con, 'vessels')}")
        ships = Filters(filters.mmsi)
        want_vessels(space, ships, reporter)
        describe(space, keep_rows(space, "timeline", ships, "periods"), "timeline")
        choose(space, list(filters.where))
        space.view("answers/4_density/chosen_periods", grid=grid)
        layout = lay_out(space, grid, is_sparse=is_sparse)
        with reporter.stage("density"):
            task = partial(share_time, grid=grid, projection=layout.projection)
            asked.follow("Sharing out time", task, ["cell_shares"], "chosen_periods")
            space.table("answers/4_density/cells")
        if others_s := scalar(con, space.sql("answers/4_density/other_time", grid=grid)):
            reporter.note(
                f"Beacons, aids, coast stations and aircraft are left out. They have "
                f"{others_s / 3600:,.1f} hours in the timeline."
            )
        pole_m = _POLE_M if layout.projection.centre is None else 1e9
        crs = layout.projection.crs
        space.view(
            "outputs/export/squares", name="exported", crs=crs, cell_m=grid.cell, pole_m=pole_m
        )
        yield space, layout
