"""Narrows the relations of a scene to what the filters keep."""

from dataclasses import replace

from aisduck.analysis.filters.options import Filters
from aisduck.analysis.filters.rows import keep_lines
from aisduck.analysis.filters.ships import want_vessels_where
from aisduck.engine.connection import load_spatial
from aisduck.engine.scratch import stored
from aisduck.engine.space import Space
from aisduck.reporter import Reporter


def narrow(space: Space, filters: Filters, reporter: Reporter) -> None:
    """Define the stored tables anew, under their own names, as `Scene` describes them."""
    con = space.con
    if filters.bbox:
        load_spatial(con)
    want_vessels_where(space, filters, reporter)
    _list_tracks(space, filters)

    def of_ships(name: str) -> str:
        # With no choice of ships, those that the last build does not know stay too.
        wanted = f" semi join {space.ref('wanted_vessels')} using (mmsi)"
        return f"from {stored(con, name)}" + wanted * bool(filters.names_ships or filters.where)

    def of_tracks(name: str) -> str:
        return f"from {stored(con, name)} semi join {space.ref('listed_tracks')} using (track_id)"

    space.define("view", "tracks", of_tracks("tracks"))
    space.define("view", "static_reports", of_ships("static_reports"))
    space.define("view", "whole_vessels", of_ships("vessels"))
    bounds = replace(filters, mmsi=(), ship_type=())
    for name in ("positions", "track_points", "outliers", "stops"):
        whole = f"whole_{name}"
        space.define("view", whole, of_tracks(name) if name == "track_points" else of_ships(name))
        what = "stops" if name == "stops" else "reports"
        space.view("outputs/filters/kept", {"items": whole}, name=name, what=what, filters=bounds)
    space.table("outputs/filters/recounted_vessels", {"vessels": "whole_vessels"})
    space.define("view", "vessels", f"from {space.ref('recounted_vessels')}")


def _list_tracks(space: Space, filters: Filters) -> None:
    """Make the table `listed_tracks`, of the tracks that an export would hold, rejected or not."""

    def trace(rows: str) -> None:
        space.view("analysis/interpolate/chosen_points", {"chosen": rows}, name="points")

    rows = space.ref(keep_lines(space, "tracks", "track_id", filters, trace))
    if filters.where:
        rows += f" semi join {space.ref('wanted_tracks')} using (track_id)"
    space.define("table", "listed_tracks", f"select track_id from {rows}")
