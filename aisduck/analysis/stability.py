"""How much data is enough: the pooled limits from the first days, against those from all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

import numpy as np

from aisduck.analysis.thresholds import trial_settings
from aisduck.analysis.wilcox import Estimate, difference, estimate, hochberg
from aisduck.arguments import whole_number
from aisduck.engine.arrays import Floats, fetch
from aisduck.engine.connection import Connection
from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.errors import AisduckError, UsageError
from aisduck.pipeline.workshop import workshop
from aisduck.reporter import Reporter
from aisduck.thresholds.fit import GAP_SHARE, shares
from aisduck.thresholds.limits import TESTS
from aisduck.thresholds.quantiles import quantiles
from aisduck.wording.voice import arg

# Both as in the paper. The sample also bounds the memory.
MAX_SAMPLE = 1_000_000
REPLICATIONS = 1000


@dataclass(frozen=True)
class SpanQuantile:
    """One limit, fitted to the first `days`. The last fields compare it with all the data."""

    days: float
    is_all: bool
    metric: str
    quantile: float
    n_pairs: int
    threshold: float
    harrell_davis: float
    difference: float | None = None
    ci_lower: float | None = None
    ci_upper: float | None = None
    p_value: float | None = None
    differs: bool | None = None


class _Fitted(NamedTuple):
    row: SpanQuantile
    estimate: Estimate


def stability(
    con: Connection, days: Sequence[float], alpha: float | None, seed: int, reporter: Reporter
) -> list[SpanQuantile]:
    """The limits for each span that is shorter than the data, and then for all the data."""
    if not days or not all(0 < span < math.inf for span in days):
        raise UsageError(
            f"{arg('days', '--stability')} takes numbers of days above 0, such as 1,7,30."
        )
    seed = whole_number(seed, arg("seed"))
    if not 0 <= seed < 2**63:
        raise UsageError(f"{arg('seed')} must be a whole number of 0 or more, not {seed}.")
    settings = trial_settings(con)
    settings = settings if alpha is None else replace(settings, alpha=alpha)
    with workshop(con, settings, reporter) as shop:
        shop.ref("legs")
        start, end, n_pairs = con.execute(shop.top.sql("analysis/stability/period")).fetchall()[0]
        if not n_pairs:
            raise AisduckError("No vessel has two reports that pass the filters; nothing to fit.")
        all_days = (end - start) / timedelta(days=1)
        if longer := sorted({span for span in days if span > all_days}):
            reporter.note(
                f"The data cover only {all_days:.3g} days, so these spans are left out: "
                f"{', '.join(f'{span:g}' for span in longer)}."
            )
        fit = partial(_fit_span, shop.fleet, settings.alpha, seed)
        with reporter.stage("stability"):
            whole = fit(all_days, None)
            rows = []
            for span in sorted({*days} - {*longer}):
                fitted = fit(span, start + timedelta(days=span))
                if not fitted:
                    reporter.note(f"The first {span:g} days hold no pair of reports.")
                rows += _compared(fitted, whole)
    return rows + [fitted.row for fitted in whole.values()]


def _fit_span(
    fleet: Fleet, alpha: float, seed: int, days: float, end: datetime | None
) -> dict[tuple[str, float], _Fitted]:
    fleet.each("Sampling", partial(_define_span, end=end))
    gaps = quantiles(fleet, "span", {"gap_s": [GAP_SHARE]}).get((None, "gap_s"))
    if gaps is None:
        return {}
    # Each span has its own stream, so its result does not depend on the other spans asked for.
    rng = np.random.default_rng([seed, round(days * 86_400) if end else 0, end is None])
    fitted = {}
    for metric in TESTS.values():
        wanted = shares(metric, alpha)
        max_gap_s = None if metric == "gap_s" else gaps.values[0]
        exact = quantiles(fleet, "span", {metric: wanted}, max_gap_s).get((None, metric))
        if exact is None:
            continue
        task = partial(
            _sample, metric=metric, max_gap_s=max_gap_s, seed=seed, n=exact.n, wanted=MAX_SAMPLE
        )
        ordered = np.sort(np.concatenate(fleet.each("Sampling", task)))
        for share, threshold in zip(wanted, exact.values, strict=True):
            found = estimate(ordered, share, REPLICATIONS, rng)
            row = SpanQuantile(
                days,
                end is None,
                metric,
                round(share, 12),
                exact.n,
                threshold,
                round(found.value, 9),
            )
            fitted[metric, share] = _Fitted(row, found)
    return fitted


def _define_span(bucket: Space, end: datetime | None) -> None:
    bucket.view("analysis/stability/span", end=end)


def _sample(bucket: Space, **values: object) -> Floats:
    return fetch(bucket.con, bucket.sql("analysis/stability/sample", **values))["value"]


def _compared(
    span: dict[tuple[str, float], _Fitted], whole: dict[tuple[str, float], _Fitted]
) -> list[SpanQuantile]:
    found = {
        key: difference(span[key].estimate, whole[key].estimate) for key in span if key in whole
    }
    verdicts = hochberg([gap.p_value for gap in found.values()])
    return [
        replace(
            span[key].row,
            difference=gap.value,
            ci_lower=gap.lower,
            ci_upper=gap.upper,
            p_value=gap.p_value,
            differs=differs,
        )
        for (key, gap), differs in zip(found.items(), verdicts, strict=True)
    ]
