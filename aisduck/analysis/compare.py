"""The paper's comparison: what each method discards, cuts and leaves inside its tracks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from aisduck.analysis.thresholds import trial_settings
from aisduck.analysis.trials import Trial, try_each
from aisduck.analysis.vessels import find_vessel
from aisduck.arguments import as_typed
from aisduck.engine.connection import Connection, records, scalar
from aisduck.engine.space import Space
from aisduck.errors import UsageError
from aisduck.pipeline.runs import last_run
from aisduck.pipeline.workshop import Workshop
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.saved import choose, read_saved
from aisduck.wording.voice import arg


@dataclass(frozen=True)
class Comparison:
    """One method's result. The maxima are over the legs inside its tracks."""

    method: str
    alpha: float | None
    reports: int
    discarded: int
    split_points: int
    tracks: int
    max_turn_rate_deg_s: float | None
    max_speed_change_kn: float | None
    max_acceleration_kn_s: float | None
    max_distance_nm: float | None
    max_gap_s: float | None


def compare(
    con: Connection,
    methods: Sequence[str],
    alphas: Sequence[float],
    vessel: int | str | None,
    thresholds: str,
    reporter: Reporter,
) -> list[Comparison]:
    """Run each method on the stored positions, with the last build's filters. Stores nothing."""
    trials = _trials(con, methods, alphas, thresholds)
    mmsis = None if vessel is None else [_mmsi(con, vessel, reporter)]
    return try_each(con, trials, _measure, reporter, mmsis)


def _trials(
    con: Connection, methods: Sequence[str], alphas: Sequence[float], thresholds: str
) -> list[Trial]:
    if "alpha" not in methods and (alphas or thresholds != "fit"):
        raise UsageError(
            f"{arg('alphas', '--alpha')} and {arg('thresholds')} apply to method alpha, "
            f"which is not in {arg('methods', '--method')}."
        )
    base = trial_settings(con)
    own = [Trial(replace(base, alpha=a)) for a in dict.fromkeys(alphas or [base.alpha])]
    if thresholds != "fit":
        saved = read_saved(thresholds)
        asked = [trial.settings.alpha for trial in own] if alphas or len(saved) > 1 else [*saved]
        own = [
            Trial(replace(base, alpha=a, length_bins=tuple(sorted({0, *limits.bins}))), limits)
            for a, limits in zip(asked, choose(saved, asked, thresholds), strict=True)
        ]
    run = last_run(con)
    trials = []
    for method in dict.fromkeys(methods):
        gap = run.settings.max_gap if run and method == "continuity" else None
        other = Trial(replace(own[0].settings, method=method, max_gap=gap))
        trials += own if method == "alpha" else [other]
    return trials


def _mmsi(con: Connection, vessel: int | str, reporter: Reporter) -> int:
    """A vessel that was loaded after the last build is not in `vessels` yet."""
    query = "select min(mmsi) from aisduck_work.file_vessels where mmsi::varchar = ?"
    mmsi = scalar(con, query, [as_typed(vessel)])
    return find_vessel(con, vessel, reporter) if mmsi is None else int(mmsi)


def _measure(shop: Workshop, settings: Settings, counts: Counter[str]) -> Comparison:
    parts = shop.fleet.each("Measuring", _extremes)
    return Comparison(
        method=settings.method,
        alpha=settings.alpha if settings.method == "alpha" else None,
        reports=counts["kept"],
        discarded=counts["kept"] - counts["track_points"],
        split_points=counts["split_points"],
        tracks=counts["tracks"],
        **{
            name: max((value for part in parts if (value := part[name]) is not None), default=None)
            for name in parts[0]
        },
    )


def _extremes(bucket: Space) -> dict[str, float | None]:
    bucket.view("analysis/compare/track_pairs")
    bucket.view("method/3_pairs/legs", {"neighbours": "track_pairs"}, name="tracked_legs")
    return records(bucket.con, bucket.sql("analysis/compare/extremes"))[0]
