"""Defines the public views, from the same templates that a build runs."""

from aisduck.build.space import Space
from aisduck.build.steps import Traits
from aisduck.interpolate.macros import define_macros
from aisduck.methods import method_named
from aisduck.settings import Settings
from aisduck.store.comments import describe
from aisduck.store.engine import Connection
from aisduck.store.schema import PUBLIC, stored_name
from aisduck.thresholds.limits import Limits

_TIE_BREAKS = ["second", "msg_type", "heading", "nav_status", "station", "file_id"]


class StoredSpace(Space):
    """The file itself. Its rows are in no order, so its windows sort, as a bucket's were."""

    in_vessel_order = "partition by mmsi order by ts, hash(lat, lon)"

    def __init__(self, con: Connection, settings: Settings) -> None:
        super().__init__(con, "main", settings, max_rows=0)

    def ref(self, name: str) -> str:
        return stored_name(name)

    def define(self, kind: str, name: str, query: str) -> None:
        super().define(kind, name, query)
        if name in PUBLIC:
            describe(self.con, kind, name, query)


def define_views(con: Connection, settings: Settings, limits: Limits) -> None:
    """Make every public view follow these settings and thresholds."""
    space = StoredSpace(con, settings)
    method = method_named(settings.method)
    space.view("filter/screened_positions", **vars(Traits()))
    space.view("filter/deduplicated_positions", tie_breaks=_TIE_BREAKS)
    space.view("filter/filtered_positions")
    space.view("filter/clean_positions")
    space.view("filter/binned_positions")
    space.view("pairs/legs")
    space.view("pairs/pairs")
    method.define(space, limits)
    space.view("split/segments", tests=method.cuts)
    space.view("stops/voyage_points")
    space.view("tracks/hull_area_by_category")
    define_macros(space)
