"""Fits the α-method's thresholds to the data."""

from aisduck.engine.fleet import Fleet
from aisduck.settings import Settings
from aisduck.thresholds.limits import TESTS, TWO_SIDED, Limits, Threshold
from aisduck.thresholds.quantiles import Found, quantiles

# A bin with fewer values than this uses the pooled quantile.
MIN_PAIRS = 500
# Longer gaps than this share of all say little about manoeuvres, whatever α is.
GAP_SHARE = 0.95


def shares(metric: str, alpha: float) -> list[float]:
    """The quantiles that bound a metric: the lower one, if it has one, then the upper."""
    return [alpha / 2, 1 - alpha / 2] if metric in TWO_SIDED else [1 - alpha]


def fit(fleet: Fleet, settings: Settings) -> Limits:
    """One range for each metric, for all vessels pooled and for each length bin."""
    alpha = settings.alpha
    gaps = quantiles(fleet, "legs", {"gap_s": [GAP_SHARE, *shares("gap_s", alpha)]})
    found: Found = {}
    if pooled := gaps.get((None, "gap_s")):
        wanted = {name: shares(name, alpha) for name in TESTS.values() if name != "gap_s"}
        found = quantiles(fleet, "legs", wanted, max_gap_s=pooled.values[0])
        found[None, "gap_s"] = pooled
    return Limits(
        tuple(
            _threshold(found, alpha, edge, metric)
            for edge in (None, *settings.length_bins)
            for metric in TESTS.values()
        )
    )


def _threshold(found: Found, alpha: float, edge: int | None, metric: str) -> Threshold:
    own = found.get((edge, metric))
    has_enough = edge is not None and own is not None and own.n >= MIN_PAIRS
    used = own if has_enough else found.get((None, metric))
    source = "bin" if has_enough else "pooled"
    if used is None:
        return Threshold(alpha, edge, metric, None, None, 0, source)
    lower = used.values[0] if metric in TWO_SIDED else None
    return Threshold(alpha, edge, metric, lower, used.values[-1], used.n, source)
