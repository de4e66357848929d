"""What the method learns from all vessels: their noise, and how long a silence is too long."""

from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.settings import Settings
from aisduck.thresholds.fit import MIN_PAIRS
from aisduck.thresholds.limits import Limits, Threshold
from aisduck.thresholds.quantiles import Quantiles, quantiles

LONGEST_SILENCE_S = 12 * 3600.0
# For each metric: the quantile, its multiple, and the floor and ceiling of the result.
_RULES = {"noise_m": (0.5, 3, 10.0, 200.0), "gap_s": (0.75, 10, 900.0, LONGEST_SILENCE_S)}
# No ship is taken to be faster than this, unless it says so itself.
TOP_SPEED_KN = 50.0


def fit(fleet: Fleet, settings: Settings) -> Limits:
    """`noise_m` for each length bin, and one `gap_s` for all."""
    fleet.each("Fitting thresholds", _measure_noise, ["noise"])
    noise = quantiles(fleet, "noise", {"noise_m": _RULES["noise_m"][:1]})
    if settings.max_gap is None:
        gaps = quantiles(fleet, "legs", {"gap_s": _RULES["gap_s"][:1]})
        gap = _threshold("gap_s", gaps.get((None, "gap_s")), "pooled")
    else:
        gap = Threshold(None, None, "gap_s", None, settings.max_gap, None, "option")
    rows = []
    for edge in (None, *settings.length_bins):
        own = noise.get((edge, "noise_m"))
        if edge is not None and own and own.n >= MIN_PAIRS:
            row = _threshold("noise_m", own, "bin")
        else:
            row = _threshold("noise_m", noise.get((None, "noise_m")), "pooled")
        rows += [gap._replace(length_bin_m=edge), row._replace(length_bin_m=edge)]
    return Limits(tuple(rows))


def _measure_noise(bucket: Space) -> None:
    bucket.table("continuity/noise", top_speed_kn=TOP_SPEED_KN)


def _threshold(metric: str, found: Quantiles | None, source: str) -> Threshold:
    _, multiple, floor, ceiling = _RULES[metric]
    n, learnt = (found.n, multiple * found.values[0]) if found else (0, 0.0)
    source = "floor" if learnt < floor else "ceiling" if learnt > ceiling else source
    return Threshold(None, None, metric, None, min(max(learnt, floor), ceiling), n, source)
