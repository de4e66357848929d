"""Fits the α-method's thresholds to the data, as sql/method/4_thresholds/ defines them."""

from functools import partial
from typing import Any

from aisduck.engine.connection import connect
from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.engine.templates import values_query
from aisduck.settings import Settings
from aisduck.thresholds.limits import TESTS, TWO_SIDED, Limits, Threshold
from aisduck.thresholds.quantiles import quantiles, rounded

# Both stand in the SQL too: the fewest values of a bin, and the share of gaps that are usual.
MIN_PAIRS = 500
GAP_SHARE = 0.95

Rows = list[tuple[Any, ...]]
_QUANTILES = {
    "length_bin_m": "integer",
    "metric": "varchar",
    "n_pairs": "bigint",
    "lower": "double",
    "upper": "double",
}


def shares(metric: str, alpha: float) -> list[float]:
    """The quantiles that bound a metric: the lower one, if it has one, then the upper."""
    return [alpha / 2, 1 - alpha / 2] if metric in TWO_SIDED else [1 - alpha]


def fit(fleet: Fleet, settings: Settings) -> Limits:
    """One range for each metric, for all vessels pooled and for each length bin."""
    # `quantile_cont` holds every value in memory, so it serves only a single small bucket.
    if fleet.is_small:
        found = fleet.each("Fitting thresholds", partial(_at_once, settings=settings))[0]
    else:
        found = _by_counting(fleet, settings.alpha)
    with connect(threads=1) as con:
        space = Space(con, "main", settings, max_rows=0)
        space.define("table", "quantiles", values_query(_QUANTILES, found))
        rows = con.execute(space.sql("method/4_thresholds/thresholds")).fetchall()
    return Limits(tuple(Threshold(*row) for row in rows))


def _at_once(bucket: Space, settings: Settings) -> Rows:
    query = bucket.sql("method/4_thresholds/quantiles", settings=settings)
    return [
        (*key, *(None if bound is None else rounded(bound) for bound in (lower, upper)))
        for *key, lower, upper in bucket.con.execute(query).fetchall()
    ]


def _by_counting(fleet: Fleet, alpha: float) -> Rows:
    """The rows of quantiles.sql, in bounded memory."""
    gaps = quantiles(fleet, "legs", {"gap_s": [GAP_SHARE, *shares("gap_s", alpha)]})
    if not (pooled := gaps.get((None, "gap_s"))):
        return []
    wanted = {name: shares(name, alpha) for name in TESTS.values() if name != "gap_s"}
    found = quantiles(fleet, "legs", wanted, max_gap_s=pooled.values[0]) | {(None, "gap_s"): pooled}
    return [
        (edge, metric, n, values[0] if metric in TWO_SIDED else None, values[-1])
        for (edge, metric), (n, values) in found.items()
    ]
