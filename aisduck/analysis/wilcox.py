"""Compares a quantile of two samples, after Wilcox, Erceg-Hurn, Clark & Carlson (2014)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy

from aisduck.engine.arrays import Floats

LEVEL = 0.05
# Ranks whose Harrell-Davis weights add up to less than this are left out, on either side.
_NEGLIGIBLE = 1e-13


class Estimate(NamedTuple):
    """The Harrell-Davis estimate of a quantile, in a sample and in each resample of it."""

    value: float
    replicates: Floats


class Difference(NamedTuple):
    """One estimate minus another, with its 95% percentile interval and two-sided p-value."""

    value: float
    lower: float
    upper: float
    p_value: float


def estimate(
    ordered: Floats, share: float, replications: int, rng: np.random.Generator
) -> Estimate:
    """Estimate and bootstrap a quantile of sorted values.

    Only the ranks near the quantile have weight, so a resample is drawn at those ranks alone.
    The k-th smallest of n uniform numbers is the sum of k exponential numbers over the sum of
    n + 1. That is the ordinary bootstrap, at a cost that grows as the root of n.
    """
    n = len(ordered)
    a, b = (n + 1) * share, (n + 1) * (1 - share)
    first = min(n - 1, math.floor(n * scipy.special.betaincinv(a, b, _NEGLIGIBLE)))
    end = max(first + 1, math.ceil(n * scipy.special.betaincinv(a, b, 1 - _NEGLIGIBLE)))
    weights = np.diff(scipy.special.betainc(a, b, np.arange(first, end + 1) / n))
    weights /= weights.sum()
    replicates = np.empty(replications)
    for i in range(replications):
        sums = rng.gamma(first) + rng.standard_exponential(end - first).cumsum()
        picks = (sums * (n / (sums[-1] + rng.gamma(n + 1 - end)))).astype(np.intp)
        replicates[i] = (ordered.take(picks, mode="clip") * weights).sum()
    return Estimate(float((ordered[first:end] * weights).sum()), replicates)


def difference(one: Estimate, other: Estimate) -> Difference:
    """The percentile bootstrap of `one` minus `other`. A tie counts half to each side."""
    # Metrics come in steps, so estimates often tie but for float noise.
    gaps = np.round(one.replicates - other.replicates, 9) + 0.0
    below = float(np.mean(gaps < 0) + np.mean(gaps == 0) / 2)
    lower, upper = np.quantile(gaps, [LEVEL / 2, 1 - LEVEL / 2])
    value = round(one.value - other.value, 9) + 0.0
    return Difference(value, float(lower), float(upper), round(2 * min(below, 1 - below), 9))


def hochberg(p_values: Sequence[float]) -> list[bool]:
    """Which tests reject, with the chance of any false rejection held at `LEVEL`."""
    falling = sorted(p_values, reverse=True)
    cutoff = next((p for k, p in enumerate(falling, 1) if p <= LEVEL / k), -1.0)
    return [p <= cutoff for p in p_values]
