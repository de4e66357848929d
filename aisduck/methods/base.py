"""What a build asks of a method."""

from abc import ABC, abstractmethod
from collections import Counter

from aisduck.build.fleet import Fleet
from aisduck.build.space import Space
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits


class Method(ABC):
    """Every method starts from `legs` (sql/pairs/legs.sql) and fills the same tables."""

    # Whether its thresholds come from the data, and not from options.
    learns = False

    @property
    @abstractmethod
    def cuts(self) -> tuple[str, ...]:
        """The names of its reasons to cut. The n-th is bit n of the column `cut`."""

    @abstractmethod
    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        """Its thresholds: the only thing that one vessel's tracks learn from other vessels."""

    @abstractmethod
    def define(self, space: Space, limits: Limits) -> None:
        """Define the view `cuts`, with the columns that sql/split/segments.sql reads."""

    @abstractmethod
    def assign(self, bucket: Space, limits: Limits) -> Counter[str]:
        """Make `outliers` (mmsi, ts, lat, lon, reason) and `marked_points`.

        `marked_points` has mmsi, ts, lat, lon, sog, cog, starts_track, cut and next_cut, with each
        track's reports together and in time order, vessel by vessel. The `cut` of a track's first
        report and the `next_cut` of its last say why it began and ended; 0 is the edge of the data.
        It may fill `shared_vessels`. It counts `pairs`, `split_points`, `segments`, `cut.NAME`.
        """

    def rejoins(self, counts: Counter[str]) -> int | None:
        """How many segments were joined to an earlier one, if the method counts that."""
        return None
