"""The paper's comparison: what each method discards, cuts and leaves inside its tracks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from aisduck.build.runs import last_run
from aisduck.build.space import Space
from aisduck.build.workshop import Workshop, workshop
from aisduck.errors import UsageError
from aisduck.explain import find_vessel
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.store.engine import Connection, records, scalar
from aisduck.thresholds.limits import Limits
from aisduck.thresholds.lookup import trial_settings
from aisduck.thresholds.saved import choose, read_saved

# The other methods take their limits from options.
_LEARNING = ("alpha", "continuity")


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


@dataclass
class _Trial:
    settings: Settings
    limits: Limits | None = None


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
    mmsis = None if vessel is None else [_mmsi(con, vessel)]
    rows = []
    # Saved thresholds bring their own length bins, and a workshop has one set of bins.
    for _, same_bins in groupby(trials, lambda trial: trial.settings.length_bins):
        group = list(same_bins)
        settings = group[0].settings
        unfitted = [t for t in group if t.limits is None and t.settings.method in _LEARNING]
        if mmsis and unfitted:
            with workshop(con, settings, reporter) as everyone:
                for trial in unfitted:
                    trial.limits = everyone.fit(trial.settings)
        with workshop(con, settings, reporter, mmsis=mmsis) as shop:
            rows += [_measure(shop, trial) for trial in group]
    return rows


def _trials(
    con: Connection, methods: Sequence[str], alphas: Sequence[float], thresholds: str
) -> list[_Trial]:
    if "alpha" not in methods and (alphas or thresholds != "fit"):
        raise UsageError(
            "--alpha and --thresholds apply to method alpha, which is not in --method."
        )
    base = trial_settings(con)
    own = [_Trial(replace(base, alpha=a)) for a in dict.fromkeys(alphas or [base.alpha])]
    if thresholds != "fit":
        saved = read_saved(thresholds)
        asked = [trial.settings.alpha for trial in own] if alphas or len(saved) > 1 else [*saved]
        own = [
            _Trial(replace(base, alpha=a, length_bins=tuple(sorted({0, *limits.bins}))), limits)
            for a, limits in zip(asked, choose(saved, asked, thresholds), strict=True)
        ]
    run = last_run(con)
    trials = []
    for method in dict.fromkeys(methods):
        gap = run.settings.max_gap if run and method == "continuity" else None
        other = _Trial(replace(own[0].settings, method=method, max_gap=gap))
        trials += own if method == "alpha" else [other]
    return trials


def _mmsi(con: Connection, vessel: int | str) -> int:
    """A vessel that was loaded after the last build is not in `vessels` yet."""
    query = "select min(mmsi) from aisduck_work.file_vessels where mmsi::varchar = ?"
    mmsi = scalar(con, query, [str(vessel)])
    return find_vessel(con, vessel) if mmsi is None else int(mmsi)


def _measure(shop: Workshop, trial: _Trial) -> Comparison:
    settings = trial.settings
    counts = shop.split(settings, trial.limits or shop.fit(settings))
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
    return records(bucket.con, bucket.sql("compare/extremes"))[0]
