"""Defines the public views, from the same templates that a build runs."""

from aisduck.engine.connection import Connection
from aisduck.engine.space import Space
from aisduck.engine.store.comments import describe
from aisduck.engine.store.schema import PUBLIC, stored_name
from aisduck.methods import method_named
from aisduck.methods.base import make_legs
from aisduck.pipeline.macros import define_macros
from aisduck.pipeline.steps import define_filter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits


class StoredSpace(Space):
    """The file itself."""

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
    define_filter(space)
    make_legs(space, "view")
    space.view("method/3_pairs/pairs")
    method.define(space, limits)
    space.view("method/5_split/segments", tests=method.cuts)
    space.view("timeline/voyage_points")
    space.view("method/7_tracks/hull_area_by_category")
    define_macros(space)
