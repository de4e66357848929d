"""Methods that judge each leg against fixed ranges: the α-method and the paper's baselines."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import ClassVar

from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.methods.base import Method
from aisduck.settings import Settings
from aisduck.thresholds.fit import fit
from aisduck.thresholds.limits import TESTS, Limits, Threshold


class Splitting(Method):
    """Drop some reports, cut where a test fails, drop lone reports, rejoin."""

    tests: ClassVar[Mapping[str, str]] = {}
    rejoin_metrics: ClassVar[tuple[str, ...]] = ()
    drops_lone_reports = True

    @property
    def cuts(self) -> tuple[str, ...]:
        return tuple(self.tests)

    def define(self, space: Space, limits: Limits) -> None:
        self._define(space, limits, space.view)

    def _define(self, space: Space, limits: Limits, make_legs: Callable[..., None]) -> None:
        if self.screen:
            space.view(self.screen, name="judged_reports")
            space.view("method/baselines/survivors", {"rows": "judged_reports"}, name="survivors")
            make_legs("method/3_pairs/legs", {"binned_positions": "survivors"}, name=self.legs)
        space.view(
            "method/5_split/five_tests",
            {"legs": self.legs},
            name="cuts",
            tests=self.tests,
            limits=limits,
        )

    def assign(self, bucket: Space, limits: Limits) -> None:
        self._define(bucket, limits, bucket.table)
        bucket.table("method/5_split/spans", {"legs": self.legs})
        bucket.table(
            "method/6_rejoin/verdicts",
            {"legs": self.legs},
            name="verdicts",
            limits=limits,
            rejoin_metrics=self.rejoin_metrics,
            drops_lone_reports=self.drops_lone_reports,
        )

    def rejoins(self, counts: Counter[str]) -> int:
        return counts["segments"] - counts["dropped.lone_report"] - counts["tracks"]


class Alpha(Splitting):
    """Paulig & Okhrin (2024)."""

    learns = True
    tests = TESTS
    rejoin_metrics = tuple(TESTS.values())

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        return fit(fleet, settings)


class Zhao(Splitting):
    """Zhao et al. (2018)."""

    tests: ClassVar = {"gap": "gap_s", "speed": "speed_kn"}
    rejoin_metrics = ("speed_kn",)
    screen = "method/baselines/zhao"

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        return _given(gap_s=(None, settings.zhao_max_gap), speed_kn=(None, settings.zhao_max_speed))


class Guo(Splitting):
    """Guo et al. (2021), which drops reports and never cuts."""

    screen = "method/baselines/guo"

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        turn = settings.guo_max_turn_rate
        return _given(turn_rate_deg_s=(-turn, turn), speed_kn=(None, settings.guo_max_speed))


class NoSplit(Splitting):
    """One track for each MMSI, of all its clean reports."""

    drops_lone_reports = False

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        return Limits()


def _given(**ranges: tuple[float | None, float]) -> Limits:
    return Limits(
        tuple(
            Threshold(None, None, metric, lower, upper, None, "option")
            for metric, (lower, upper) in ranges.items()
        )
    )
