"""The stored tables as the figures read them: in scratch space, so a read-only file will do."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from aisduck.analysis.filters.options import Filters
from aisduck.analysis.summary import summarise
from aisduck.analysis.totals import Built, Summary
from aisduck.engine.connection import Connection, scalar
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.space import Space
from aisduck.errors import AisduckError
from aisduck.pipeline.runs import not_built
from aisduck.pipeline.upgrade import warn_if_outdated
from aisduck.pipeline.workshop import Workshop, workshop
from aisduck.plot.narrowing import narrow
from aisduck.reporter import Reporter
from aisduck.settings import Settings

# Pairs of reports are not stored, so a figure makes them anew, from at most this many positions.
SAMPLE_POSITIONS = 1_500_000


class NothingToDrawError(AisduckError):
    """The database holds nothing that this figure could show."""


@dataclass(frozen=True)
class Scene:
    """A database that is open for drawing. Its relations hold what the filters keep.

    `tracks` and `stops` are whole rows. `positions`, `track_points` and `outliers` are those in the
    period and the box, and each has a twin, such as `whole_positions`, of any time and place.
    `vessels` and `static_reports` are those of the chosen ships, and `vessels` counts `positions`.
    `files`, `summary` and `built` describe the whole database.
    """

    space: Space
    summary: Summary
    reporter: Reporter
    _closing: ExitStack
    filters: Filters

    @property
    def con(self) -> Connection:
        return self.space.con

    @property
    def built(self) -> Built:
        """The last build, for a figure that cannot do without one."""
        if self.summary.built is None:
            raise NothingToDrawError(not_built())
        return self.summary.built

    def rows(self, template: str, /, **values: object) -> list[tuple[Any, ...]]:
        """The rows of a statement."""
        return self.con.execute(self.space.sql(template, **values)).fetchall()

    def require_tracks(self) -> None:
        """Refuse, with the reason, a figure of tracks where there are none."""
        built = self.built
        if not built.tracks:
            why = [text for text in self.summary.warnings if text.startswith("No tracks")]
            raise NothingToDrawError(" ".join(why) or "There are no tracks.")
        if self.filters and not self.space.count("tracks"):
            raise self.nothing("track")

    def require_positions(self) -> None:
        """Refuse a figure of positions if the filters leave none."""
        any_row = f"select exists (from {self.space.ref('positions')})"
        if self.filters and not scalar(self.con, any_row):
            raise self.nothing("position")

    def nothing(self, noun: str) -> NothingToDrawError:
        """The error for filters that leave no such thing."""
        hint = " A box is west,south,east,north." * bool(self.filters.bbox)
        return NothingToDrawError(f"No {noun} is left by {self.filters.named()}.{hint}")

    @cached_property
    def period(self) -> tuple[datetime | None, datetime | None]:
        """The times of the first and the last position."""
        if not self.filters:
            return self.summary.stored.first_ts, self.summary.stored.last_ts
        query = f"select min(ts), max(ts) from {self.space.ref('positions')}"
        [(first, last)] = self.con.execute(query).fetchall()
        return first, last

    @cached_property
    def sample(self) -> tuple[Workshop, str]:
        """The pairs of all vessels, or of a fixed sample of them; and words for that sample."""
        return self._sample("positions", "vessels")

    @cached_property
    def leg_sample(self) -> tuple[Workshop, str]:
        """The same, but not cut to the box, so that no leg joins a ship's exit to its return."""
        if not self.filters.bbox:
            return self.sample
        self.space.view("outputs/plot/unboxed_positions", filters=self.filters)
        inputs = {"positions": "unboxed_positions"}
        self.space.table("outputs/filters/recounted_vessels", inputs, name="unboxed_vessels")
        return self._sample("unboxed_positions", "unboxed_vessels")

    def _sample(self, source: str, vessels: str) -> tuple[Workshop, str]:
        space, settings = self.space, self.built.settings
        space.table("outputs/plot/sample", {"vessels": vessels}, budget=SAMPLE_POSITIONS)
        query = f"select count(*) filter (is_sampled), count(*) from {space.ref('sample')}"
        n_sampled, n_vessels = self.con.execute(query).fetchall()[0]
        positions, words = None, ""
        if n_sampled < n_vessels or self.filters:
            # One pass over the stored positions, where the buckets would each make their own.
            name = f"sampled_{source}"
            space.table("outputs/plot/sampled_positions", {"positions": source}, name=name)
            positions = space.ref(name)
        if n_sampled < n_vessels:
            words = (
                f"a fixed sample of {n_sampled:,} of the {n_vessels:,} vessels, "
                "spread over the length bins"
            )
        shop = workshop(self.con, settings, self.reporter, positions=positions)
        return self._closing.enter_context(shop), words


@contextmanager
def open_scene(
    con: Connection, reporter: Reporter, filters: Filters | None = None
) -> Iterator[Scene]:
    """Views of the stored tables, under their own names. Warns afterwards if they are outdated."""
    summary, filters = summarise(con), filters or Filters()
    if (filters.names_ships or filters.where) and not summary.built:
        raise NothingToDrawError(not_built())
    with scratch(con, summary.built.settings if summary.built else Settings()) as space:
        for name in ("tracks", "track_points", "outliers", "stops", "vessels"):
            space.define("view", name, f"from {stored(con, name)}")
        if filters:
            narrow(space, filters, reporter)
        else:
            for name in ("positions", "track_points", "outliers"):
                space.define("view", f"whole_{name}", f"from {space.ref(name)}")
        with ExitStack() as closing:
            yield Scene(space, summary, reporter, closing, filters)
    warn_if_outdated(con, reporter)
