"""Fitted thresholds, against NumPy's quantiles."""

import numpy as np
import pyarrow as pa
import pytest

from aisduck import Reporter, Settings
from aisduck.engine.connection import connect
from aisduck.engine.fleet import LocalFleet
from aisduck.engine.space import Space
from aisduck.thresholds import quantiles as module
from aisduck.thresholds.fit import fit
from aisduck.thresholds.limits import TESTS
from tests.support import report, rows

pytestmark = pytest.mark.tracks_only


def ship(mmsi, gaps, sogs, cog=0.0):
    times = np.cumsum([0, *gaps]).tolist()
    return [report(t, sog=s, cog=cog, mmsi=mmsi) for t, s in zip(times, sogs, strict=True)]


def fleet_of(legs, n_buckets, is_small=False):
    con = connect(threads=2)
    buckets = [Space(con.cursor(), f"b{i}", Settings(), len(legs)) for i in range(n_buckets)]
    for i in range(n_buckets):
        con.execute(f"create schema b{i}")
        con.from_arrow(legs.filter(np.arange(len(legs)) % n_buckets == i)).create(f"b{i}.legs")
    fleet = LocalFleet(con, buckets, 2, Reporter())
    fleet.is_small = is_small
    return fleet


def test_bins_pooling_and_the_gap_limit(make):
    rng = np.random.default_rng(0)
    # Ships of 30 m with plenty of pairs, of 60 m with too few, and of unknown length.
    counts = {1: 700, 2: 499, 3: 600}
    gaps = {mmsi: rng.integers(2, 1000, n) for mmsi, n in counts.items()}
    sogs = {mmsi: rng.integers(10, 100 * mmsi, n + 1) / 10 for mmsi, n in counts.items()}
    given = [
        row for m in counts for row in ship(m, gaps[m], sogs[m].tolist(), None if m == 3 else 0)
    ]
    database = make(given, [{"mmsi": 1, "length_m": 30}, {"mmsi": 2, "length_m": 60}], alpha=0.2)

    all_gaps = np.concatenate(list(gaps.values()))
    short = {m: gaps[m] <= np.quantile(all_gaps, 0.95) for m in counts}
    changes = {m: np.abs(np.diff(sogs[m]))[short[m]] for m in counts}
    pooled = np.concatenate(list(changes.values()))
    means = ((sogs[1][1:] + sogs[1][:-1]) / 2)[short[1]]

    def row(metric, edge):
        query = """select lower, upper, n_pairs, source from thresholds
            where metric = ? and length_bin_m is not distinct from ?"""
        [found] = rows(database, query, metric, edge)
        return found

    def q(values, share):
        return pytest.approx(np.quantile(values, share), abs=1e-8)

    for edge in (None, 25, 200):
        assert row("gap_s", edge) == (None, q(all_gaps, 0.8), 1799, "pooled")
    assert row("speed_change_kn", 25) == (None, q(changes[1], 0.8), len(changes[1]), "bin")
    for edge in (None, 50, 200):
        assert row("speed_change_kn", edge) == (None, q(pooled, 0.8), len(pooled), "pooled")
    # The ships stay in one place, so the deviation is their mean reported speed.
    assert row("speed_deviation_kn", 25) == (q(means, 0.1), q(means, 0.9), len(means), "bin")
    assert row("turn_rate_deg_s", None)[2] == len(changes[1]) + len(changes[2])
    assert database.summary().warnings == []


def test_few_pairs_are_fitted_with_a_warning(make):
    database = make(ship(1, [10, 20, 30], [5.0] * 4))
    assert rows(database, "select distinct upper from thresholds where metric = 'gap_s'") == [(29,)]
    assert "only 3 pairs" in database.summary().warnings[0]


@pytest.mark.parametrize("listable", [50_000, 1])
@pytest.mark.parametrize("seed", range(4))
def test_counting_gives_exactly_what_quantile_cont_gives(monkeypatch, seed, listable):
    monkeypatch.setattr(module, "_LISTABLE", listable)
    rng = np.random.default_rng(seed)
    n = [1, 7, 5000, 20001][seed]
    columns = {
        "smooth": rng.standard_cauchy(n).round(9),
        "stepped": rng.integers(-5, 9, n) / 10,
        "crowded": 86400 + rng.integers(0, 900, n) / 1e6,
    }
    bins = rng.choice([0, 25, -1], n)
    legs = pa.table(columns | {"length_bin_m": pa.array(bins, pa.int32(), mask=bins < 0)})
    shares = [0.005, 0.025, 0.5, 0.95, 0.975]

    found = module.quantiles(fleet_of(legs, 3), "legs", dict.fromkeys(columns, shares))
    assert {name for _, name in found} == set(columns)
    for (edge, name), (count, values) in found.items():
        own = columns[name] if edge is None else columns[name][bins == edge]
        assert (count, values) == (len(own), pytest.approx(np.quantile(own, shares), abs=2e-9))
        rows = connect().from_arrow(pa.table({"value": own}))
        [(direct,)] = rows.aggregate(f"quantile_cont(value, {shares}::double[])").fetchall()
        assert values == [round(value, 9) for value in direct]


@pytest.mark.parametrize("n", [0, 1, 2, 499, 1500, 1600, 20001])
def test_a_fit_by_counting_equals_the_sql_of_the_method(n):
    rng = np.random.default_rng(n)
    bins = rng.choice([0, 25, -1], n)
    values = {name: rng.standard_cauchy(n).round(rng.choice([1, 9])) for name in TESTS.values()}
    values["gap_s"] = rng.integers(1, 400, n) / rng.choice([1, 1000])
    columns = {name: pa.array(v, mask=rng.random(n) < 0.02) for name, v in values.items()}
    legs = pa.table(columns | {"length_bin_m": pa.array(bins, pa.int32(), mask=bins < 0)})
    settings = Settings(alpha=rng.choice([0.01, 0.05, 0.3]))
    plain = fit(fleet_of(legs, 1, is_small=True), settings)
    assert fit(fleet_of(legs, 3), settings) == plain
    assert len(plain.rows) == 50 and (n < 20000 or "bin" in {row.source for row in plain.rows})
