"""Methods that judge each leg against fixed ranges: the α-method and the paper's baselines."""

from collections import Counter

from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.methods.base import Method, make_legs
from aisduck.settings import Settings
from aisduck.thresholds.fit import fit
from aisduck.thresholds.limits import TESTS, Limits, Threshold


class Splitting(Method):
    """Drop some reports, cut where a test fails, drop lone reports, rejoin."""

    # The template that flags legs, the names of its tests, and those that a rejoin must pass.
    judge = "method/baselines/no_tests"
    tests: tuple[str, ...] = ()
    rejoin_tests: tuple[str, ...] = ()
    fewest_reports = 2

    @property
    def cuts(self) -> tuple[str, ...]:
        return self.tests

    def define(self, space: Space, limits: Limits) -> None:
        self._define(space, "view")

    def _define(self, space: Space, kind: str) -> None:
        if self.screen:
            space.view(self.screen, name="judged_reports")
            space.view("method/baselines/survivors", {"rows": "judged_reports"})
            make_legs(space, kind, "survivors", self.legs)
        space.view(self.judge, {"legs": self.legs}, name="cuts")

    def assign(self, bucket: Space, limits: Limits) -> None:
        bucket.define("view", "thresholds", limits.query)
        self._define(bucket, "table")
        bucket.table("method/5_split/spans", {"legs": self.legs}, tests=self.tests)
        bucket.view("method/6_rejoin/bridges", {"legs": self.legs})
        bucket.view("method/3_pairs/legs", {"neighbours": "bridges"}, name="bridge_legs")
        bucket.view(self.judge, {"legs": "bridge_legs"}, name="tested_bridges")
        bucket.table(
            "method/6_rejoin/verdicts",
            rejoin_tests=self.rejoin_tests,
            fewest_reports=self.fewest_reports,
        )

    def rejoins(self, counts: Counter[str]) -> int:
        return counts["segments"] - counts["dropped.lone_report"] - counts["tracks"]


class Alpha(Splitting):
    """Paulig & Okhrin (2024)."""

    learns = True
    judge = "method/5_split/five_tests"
    tests = rejoin_tests = tuple(TESTS)

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        return fit(fleet, settings)

    def _define(self, space: Space, kind: str) -> None:
        space.define(kind, "ranges", space.sql("method/4_thresholds/ranges"))
        super()._define(space, kind)


class Zhao(Splitting):
    """Zhao et al. (2018)."""

    judge = "method/baselines/zhao_tests"
    tests = ("gap", "speed")
    rejoin_tests = ("speed",)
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

    fewest_reports = 1

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        return Limits()


def _given(**ranges: tuple[float | None, float]) -> Limits:
    return Limits(
        tuple(
            Threshold(None, None, metric, lower, upper, None, "option")
            for metric, (lower, upper) in ranges.items()
        )
    )
