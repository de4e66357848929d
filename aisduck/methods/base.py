"""What a build asks of a method."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import ClassVar

from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits


class Method(ABC):
    """Every method starts from `legs` (sql/method/3_pairs/legs.sql) and fills the same tables."""

    # Whether its thresholds come from the data, and not from options.
    learns = False
    # Whether it reads the timeline's tables: the judge's verdicts and `periods`.
    needs_timeline = False
    # A template that gives reports a reason to be dropped before any test.
    screen: ClassVar[str | None] = None

    @property
    @abstractmethod
    def cuts(self) -> tuple[str, ...]:
        """The names of its reasons to cut. The view `cuts` has a flag `cut_NAME` for each."""

    @abstractmethod
    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        """Its thresholds: the only thing that one vessel's tracks learn from other vessels."""

    @abstractmethod
    def define(self, space: Space, limits: Limits) -> None:
        """Define the view `cuts`, with the columns that sql/method/5_split/segments.sql reads."""

    def consult(self, bucket: Space) -> None:  # noqa: B027
        """If it needs the timeline, make `breaks`: with `exceptions`, all that `assign` reads."""

    @abstractmethod
    def assign(self, bucket: Space, limits: Limits) -> None:
        """Make `spans` (sql/method/5_split/spans.sql) and `verdicts`.

        `verdicts` covers `self.legs` with rows like those of `spans`, and adds a `reason` to drop
        those reports, or else their `track_no`, from 1 for each vessel, and `starts_track`.
        """

    @property
    def legs(self) -> str:
        """The relation that it cuts."""
        return "surviving_legs" if self.screen else "legs"

    def rejoins(self, counts: Counter[str]) -> int | None:
        """How many segments were joined to an earlier one, if the method counts that."""
        return None


def make_legs(
    space: Space, kind: str, reports: str = "binned_positions", name: str = "legs"
) -> None:
    """Pair each vessel's reports and measure the legs, as the `view` or `table` called `name`."""
    pairs = name.replace("legs", "neighbours")
    space.view("method/3_pairs/neighbours", {"binned_positions": reports}, name=pairs)
    space.define(kind, name, space.sql("method/3_pairs/legs", {"neighbours": pairs}))
