"""Tracks from the timeline's judgement: cut only at a silence, a jump or a stop."""

from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.methods.base import Method
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits, Threshold


class Continuity(Method):
    """Each ship's believed reports that pass the filter. The SQL is in sql/continuity/."""

    needs_timeline = True

    @property
    def cuts(self) -> tuple[str, ...]:
        return ("gap", "jump")

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        """The judge learns its limits ship by ship. These are the least that they can be."""
        gap = (900.0, "floor") if settings.max_gap is None else (settings.max_gap, "option")
        return Limits(
            tuple(
                Threshold(None, edge, metric, None, upper, None, source)
                for edge in (None, *settings.length_bins)
                for metric, (upper, source) in {"gap_s": gap, "noise_m": (10.0, "floor")}.items()
            )
        )

    def define(self, space: Space, limits: Limits) -> None:
        space.view("continuity/fates")
        space.view("continuity/cuts", {"outcomes": "fates"})

    def consult(self, bucket: Space) -> None:
        bucket.table("continuity/breaks")

    def assign(self, bucket: Space, limits: Limits) -> None:
        bucket.table("continuity/outcomes", name="verdicts")
        bucket.view("continuity/cuts", {"outcomes": "verdicts"})
        bucket.table("method/5_split/spans", tests=self.cuts)
