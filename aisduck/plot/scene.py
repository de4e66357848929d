"""The stored tables as the figures read them: in scratch space, so a read-only file will do."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from aisduck.build.space import Space
from aisduck.build.workshop import Workshop, scratch, stored, workshop
from aisduck.errors import AisduckError
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.store.engine import Connection
from aisduck.summary import Built, Summary, summarise

# Pairs of reports are not stored, so a figure makes them anew, from at most this many positions.
SAMPLE_POSITIONS = 2_000_000


class NothingToDrawError(AisduckError):
    """The database holds nothing that this figure could show."""


@dataclass(frozen=True)
class Scene:
    """A database that is open for drawing."""

    space: Space
    summary: Summary
    reporter: Reporter

    @property
    def con(self) -> Connection:
        return self.space.con

    @property
    def built(self) -> Built:
        """The last build, for a figure that cannot do without one."""
        if self.summary.built is None:
            raise NothingToDrawError(
                "No tracks have been built in this database yet. Run `aisduck run`."
            )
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

    @contextmanager
    def sample(self) -> Iterator[tuple[Workshop, str]]:
        """The pairs of all vessels, or of a fixed sample of them; and words for that sample."""
        settings = self.built.settings
        vessels = self.rows("plot/sample", budget=SAMPLE_POSITIONS)
        mmsis = [mmsi for mmsi, is_sampled in vessels if is_sampled]
        is_whole = len(mmsis) == len(vessels)
        note = (
            f"a fixed sample of {len(mmsis):,} of the {len(vessels):,} vessels, "
            "spread over the length bins"
        )
        with workshop(self.con, settings, self.reporter, mmsis=None if is_whole else mmsis) as shop:
            yield shop, "" if is_whole else note


@contextmanager
def open_scene(con: Connection, reporter: Reporter) -> Iterator[Scene]:
    """Views of the stored tables, under their own names."""
    summary = summarise(con)
    with scratch(con, summary.built.settings if summary.built else Settings()) as space:
        for name in ("tracks", "track_points", "outliers", "stops", "vessels"):
            space.define("view", name, f"from {stored(con, name)}")
        yield Scene(space, summary, reporter)
