"""The stored tables as the figures read them: in scratch space, so a read-only file will do."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from aisduck.analysis.summary import summarise
from aisduck.analysis.totals import Built, Summary
from aisduck.engine.connection import Connection
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.space import Space
from aisduck.errors import AisduckError
from aisduck.pipeline.runs import not_built
from aisduck.pipeline.upgrade import warn_if_outdated
from aisduck.pipeline.workshop import Workshop, workshop
from aisduck.reporter import Reporter
from aisduck.settings import Settings

# Pairs of reports are not stored, so a figure makes them anew, from at most this many positions.
SAMPLE_POSITIONS = 1_500_000


class NothingToDrawError(AisduckError):
    """The database holds nothing that this figure could show."""


@dataclass(frozen=True)
class Scene:
    """A database that is open for drawing."""

    space: Space
    summary: Summary
    reporter: Reporter
    _closing: ExitStack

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

    @cached_property
    def sample(self) -> tuple[Workshop, str]:
        """The pairs of all vessels, or of a fixed sample of them; and words for that sample."""
        space, settings = self.space, self.built.settings
        space.table("outputs/plot/sample", budget=SAMPLE_POSITIONS)
        query = f"select count(*) filter (is_sampled), count(*) from {space.ref('sample')}"
        n_sampled, n_vessels = self.con.execute(query).fetchall()[0]
        positions, words = None, ""
        if n_sampled < n_vessels:
            # One pass over the stored positions, where the buckets would each make their own.
            space.table("outputs/plot/sampled_positions")
            positions = space.ref("sampled_positions")
            words = (
                f"a fixed sample of {n_sampled:,} of the {n_vessels:,} vessels, "
                "spread over the length bins"
            )
        shop = workshop(self.con, settings, self.reporter, positions=positions)
        return self._closing.enter_context(shop), words


@contextmanager
def open_scene(con: Connection, reporter: Reporter) -> Iterator[Scene]:
    """Views of the stored tables, under their own names. Warns afterwards if they are outdated."""
    summary = summarise(con)
    with scratch(con, summary.built.settings if summary.built else Settings()) as space:
        for name in ("tracks", "track_points", "outliers", "stops", "vessels"):
            space.define("view", name, f"from {stored(con, name)}")
        with ExitStack() as closing:
            yield Scene(space, summary, reporter, closing)
    warn_if_outdated(con, reporter)
