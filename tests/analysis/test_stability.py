import json
import random
from functools import partial

import numpy as np
import pytest
from scipy.stats import beta, ks_2samp
from scipy.stats.mstats import hdquantiles

from aisduck import AisduckError, UsageError
from aisduck.analysis import stability
from aisduck.analysis.wilcox import Estimate, difference, estimate, hochberg
from aisduck.pipeline.workshop import workshop
from tests.support import aisduck, at, northbound, report, traffic

pytestmark = pytest.mark.tracks_only


@pytest.mark.parametrize("n", [2, 9, 300, 20_000])
@pytest.mark.parametrize("share", [0.025, 0.5, 0.95])
def test_the_estimate_is_scipys_harrell_davis(n, share):
    rng = np.random.default_rng(n)
    values = np.sort(rng.lognormal(size=n))
    assert estimate(values, share, 1, rng).value == pytest.approx(hdquantiles(values, [share])[0])


@pytest.mark.parametrize(("n", "share"), [(8, 0.95), (600, 0.025), (600, 0.95)])
def test_the_shortcut_draws_from_the_ordinary_bootstrap(n, share):
    rng = np.random.default_rng(0)
    values = np.sort(rng.normal(size=n))
    weights = np.diff(beta.cdf(np.arange(n + 1) / n, (n + 1) * share, (n + 1) * (1 - share)))
    plain = np.sort(rng.choice(values, (10_000, n))) @ weights
    quick = estimate(values, share, 10_000, rng).replicates
    assert ks_2samp(plain.round(9), quick.round(9)).pvalue > 0.001


def test_the_p_value_counts_a_tie_half():
    one = Estimate(3.0, np.array([0.0] * 1 + [1.0 + 1e-15] * 2 + [2.0] * 97))
    found = difference(one, Estimate(1.0, np.ones(100)))
    assert (found.value, found.upper, found.p_value) == (2.0, 1.0, 2 * (0.01 + 0.02 / 2))


def test_hochberg_steps_up():
    assert hochberg([0.04, 0.045, 0.03]) == [True, True, True]
    assert hochberg([0.2, 0.03, 0.016]) == [False, False, True]
    assert hochberg([0.2, 0.03, 0.017]) == [False, False, False]


@pytest.mark.slow
def test_a_spans_limits_are_those_of_a_build_that_ends_there(make):
    positions, statics = traffic(3)
    database = make(positions, statics, alpha=0.1)
    first = database.query("select min(ts) as ts from clean_positions")["ts"][0].as_py()
    found = [row for row in database.stability([0.125]) if not row.is_all]
    database.build(alpha=0.1, end=first + (at(3 * 3600) - at(0)))
    pooled = [row for row in database.thresholds() if row.length_bin_m is None]
    bounds = [
        (t.n_pairs, bound) for t in pooled for bound in (t.lower, t.upper) if bound is not None
    ]
    assert [(row.n_pairs, row.threshold) for row in found] == bounds
    assert [row.quantile for row in found] == [0.9, 0.9, 0.9, 0.05, 0.95, 0.05, 0.95]


def test_only_the_metric_that_changes_after_the_first_day_differs(make):
    rng = random.Random(0)
    reports = [
        report(t, cog=180 + rng.gauss(0, 1 if t < 86_400 else 5), sog=10 + rng.gauss(0, 0.5))
        for t in range(0, 3 * 86_400, 60)
    ]
    found = make(reports).stability([1, 30])
    assert {row.metric for row in found if row.differs} == {"turn_rate_deg_s"}
    assert {row.days for row in found if not row.is_all} == {1}
    assert all(r.ci_lower <= r.difference <= r.ci_upper for r in found if not r.is_all)


def test_a_capped_sample_depends_on_the_seed_and_not_on_buckets(make, monkeypatch):
    monkeypatch.setattr(stability, "REPLICATIONS", 50)
    database = make(*traffic(4, n_vessels=6))
    uncapped = database.stability([0.1])
    monkeypatch.setattr(stability, "MAX_SAMPLE", 500)
    capped = database.stability([0.1])
    assert [row.threshold for row in capped] == [row.threshold for row in uncapped]
    assert capped[-1].harrell_davis != uncapped[-1].harrell_davis
    assert database.stability([0.1], seed=1) != capped
    monkeypatch.setattr(stability, "workshop", partial(workshop, n_buckets=3))
    assert database.stability([0.1]) == capped


def test_what_cannot_be_compared_is_refused(make):
    with pytest.raises(UsageError, match="above 0"):
        make(northbound(3)).stability([0])
    with pytest.raises(AisduckError, match="two reports"):
        make(northbound(1)).stability([1])


def test_the_command_says_which_spans_the_data_are_too_short_for(make):
    database = make(northbound(37, step_s=3600))
    database.close()
    done = aisduck("thresholds", "--stability", "1,7,30", "--json", "--db", database.path)
    assert "only 1.5 days" in done.stderr and "7, 30" in done.stderr
    gaps = [row for row in json.loads(done.stdout) if row["metric"] == "gap_s"]
    assert [(row["n_pairs"], row["threshold"], row["p_value"]) for row in gaps] == [
        (23, 3600, 1),
        (36, 3600, None),
    ]
