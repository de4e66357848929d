"""One vessel's reports under several methods, with the thresholds of the whole database."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from aisduck.analysis.trials import Trial, try_each
from aisduck.engine.arrays import Columns, Flags, fetch
from aisduck.engine.templates import render
from aisduck.errors import UsageError
from aisduck.methods import method_named
from aisduck.pipeline.builder import resolve
from aisduck.pipeline.workshop import Workshop
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import Scene
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.wording.voice import arg

USUAL_ALPHAS = (0.01, 0.05, 0.1)
# Other thresholds mean a pass over all positions, which a larger database makes only on request.
MOST_REFITTED_POSITIONS = 5_000_000
_MOST_VARIANTS = 8


@dataclass(frozen=True)
class Variant:
    """What one method made of the vessel's clean reports (sql/outputs/plot/vessel_reports.sql)."""

    settings: Settings
    reports: Columns

    @property
    def inside(self) -> Self:
        """The same, of the reports inside the box."""
        rows = self.reports["is_inside"]
        return replace(self, reports={name: values[rows] for name, values in self.reports.items()})

    @property
    def splits(self) -> dict[str, Flags]:
        """For each test, the reports that begin a track because the leg before failed it."""
        cuts = self.reports["cut"]
        return {
            test: np.isin(cuts, [cut for cut in set(cuts) if test in cut.split(", ")])
            for test in method_named(self.settings.method).cuts
        }

    @property
    def drops(self) -> dict[str, Flags]:
        """For each reason, the reports that were dropped for it."""
        reasons = self.reports["reason"]
        return {reason: reasons == reason for reason in sorted(set(reasons) - {""})}


def choose(scene: Scene, options: PlotOptions) -> list[Settings]:
    """The methods that were asked for. By default, the stored one and some to compare it with."""
    stored = scene.built.settings
    methods, alphas = options.method, options.alpha
    if not methods and not alphas:
        if scene.built.positions > MOST_REFITTED_POSITIONS:
            scene.reporter.note(
                f"Showing the stored method only. {arg('alpha')} or {arg('method')} add others, "
                "whose thresholds are then fitted to the whole database."
            )
            return [stored]
        methods = (stored.method, "alpha")
        alphas = tuple(sorted({*USUAL_ALPHAS, stored.alpha})) if stored.method == "alpha" else ()
    elif alphas:
        methods = methods if "alpha" in methods else ("alpha", *methods)
    chosen = [
        _variant(stored, method, alpha)
        for method in dict.fromkeys(methods)
        for alpha in (alphas if method == "alpha" and alphas else [stored.alpha])
    ]
    if len(chosen) > _MOST_VARIANTS:
        raise UsageError(f"One figure has room for {_MOST_VARIANTS} methods and values of α.")
    return chosen


def _variant(stored: Settings, method: str, alpha: float) -> Settings:
    if (method, alpha) == (stored.method, stored.alpha):
        return stored
    # A thresholds file holds one α only.
    source = "paper" if (method, stored.thresholds) == ("alpha", "paper") else "fit"
    gap = stored.max_gap if method == stored.method else None
    return replace(stored, method=method, alpha=alpha, thresholds=source, max_gap=gap)


def run(scene: Scene, mmsi: int, chosen: list[Settings]) -> list[Variant]:
    """Split the vessel's reports in each way."""
    con, stored = scene.con, scene.built.settings

    def look(shop: Workshop, settings: Settings, _: object) -> Variant:
        query = render("outputs/plot/vessel_reports", shop.ref, filters=scene.filters)
        return Variant(settings, fetch(con, query))

    trials = [Trial(s, Limits.stored(con) if s == stored else resolve(s)[1]) for s in chosen]
    return try_each(con, trials, look, scene.reporter, [mmsi])
