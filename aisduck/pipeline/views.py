"""Defines the public views, from the same templates that a build runs."""

from aisduck.engine.connection import Connection, transaction
from aisduck.engine.interrupts import uninterrupted
from aisduck.engine.space import Space
from aisduck.engine.store.comments import describe
from aisduck.engine.store.migration import format_version, migrate
from aisduck.engine.store.schema import FORMAT_VERSION, PUBLIC, is_view, stored_name
from aisduck.methods import method_named
from aisduck.methods.base import make_legs
from aisduck.pipeline.macros import define_macros
from aisduck.pipeline.prepare import define_filter
from aisduck.pipeline.runs import last_run
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.timeline import steps as timeline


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
    timeline.define_views(space)
    space.view("method/7_tracks/hull_area_by_category")
    space.view("answers/2_places/routes")
    define_macros(space)


def make_ready(con: Connection, reporter: Reporter) -> None:
    """Give a new file its views, and bring one of an earlier format up to this one."""
    is_old, is_new = format_version(con) < FORMAT_VERSION, not is_view(con, "segments")
    if not is_old and not is_new:
        return
    run = last_run(con)
    space, notes = StoredSpace(con, run.settings if run else Settings()), []
    with uninterrupted(), transaction(con):
        if is_old:
            notes = migrate(con)
            # The other views stay those of the build that made the stored tracks.
            timeline.define_views(space)
            space.view("answers/2_places/routes")
        if is_new:
            define_views(con, Settings(), Limits())
    for note in notes:
        reporter.note(f"Warning: {note}")
