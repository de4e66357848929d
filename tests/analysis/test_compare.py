import json
from functools import partial

import pytest

from aisduck import AisduckError, Database, UsageError
from aisduck.analysis import trials
from aisduck.pipeline.workshop import workshop
from tests.support import NM_PER_DEGREE, aisduck, invoked, northbound, rows, store, traffic

pytestmark = pytest.mark.tracks_only

# The same figures from a real build's tables.
FIGURES = """
with legs as (
    select
        track_id, sog, cog, lag(sog) over w as sog0, lag(cog) over w as cog0,
        epoch(ts - lag(ts) over w) as gap
    from track_points where mmsi = coalesce($1, mmsi)
    window w as (partition by track_id order by ts)
)
select
    (select count(*) from outliers where mmsi = coalesce($1, mmsi)),
    count(distinct track_id),
    max(least(abs(cog - cog0), 360 - abs(cog - cog0)) / gap),
    max(abs(sog - sog0)),
    max(abs(sog - sog0) / gap),
    max(gap)
from legs
"""


def figures(row):
    speeds = row.max_speed_change_kn, row.max_acceleration_kn_s
    return row.discarded, row.tracks, row.max_turn_rate_deg_s, *speeds, row.max_gap_s


def test_a_wild_report_by_hand(make):
    reports = northbound(7)
    reports[3] |= {"lat": reports[3]["lat"] + 6 / NM_PER_DEGREE, "cog": 330.0, "sog": 13.0}
    alpha, guo, none = make(reports).compare(["alpha", "guo", "none"], thresholds="paper")
    assert figures(none) == (0, 1, 0.5, 3, 0.05, 60)
    assert none.max_distance_nm == pytest.approx(6 + 1 / 6)
    # Guo drops the ends of both fast legs. The α-method cuts both, drops one report and rejoins.
    assert (guo.reports, guo.split_points, figures(guo)) == (7, 0, (2, 1, 0, 0, 0, 180))
    assert (alpha.split_points, figures(alpha)) == (2, (1, 1, 0, 0, 0, 120))
    assert alpha.max_distance_nm == pytest.approx(2 / 6)


@pytest.mark.slow
def test_each_row_is_what_a_build_gives_for_all_vessels_and_for_one(make, monkeypatch):
    monkeypatch.setattr(trials, "workshop", partial(workshop, n_buckets=2))
    database = make(*traffic(5, n_vessels=5, hours=3), method="none", min_sog=4)
    found = {v: database.compare(alphas=[0.1, 0.01], vessel=v) for v in (None, 211000003)}
    assert [row.method for row in found[None]] == [
        "alpha",
        "alpha",
        "continuity",
        "zhao",
        "guo",
        "none",
    ]
    for n, row in enumerate(found[None]):
        database.build(method=row.method, alpha=row.alpha or 0.05, min_sog=4, tracks_only=True)
        for vessel, table in found.items():
            expected = rows(database, FIGURES, vessel)[0]
            assert figures(table[n]) == pytest.approx(expected, abs=1e-9), (row.method, vessel)


def test_it_needs_no_build(tmp_path):
    with Database(tmp_path / "ais.duckdb") as database:
        store(database, northbound(4) + northbound(1, mmsi=211000002))
        (row,) = database.compare("none", vessel="211000002")
    assert (row.reports, row.tracks, row.max_distance_nm) == (1, 1, None)


def test_mistakes_are_named(make):
    database = make(northbound(4))
    with pytest.raises(UsageError, match="no method 'zao'"):
        database.compare(["zao"])
    with pytest.raises(UsageError, match="apply to method alpha"):
        database.compare(["zhao"], alphas=[0.1])
    with pytest.raises(UsageError, match=r"no thresholds for α = 0\.2"):
        database.compare(alphas=[0.1, 0.2], thresholds="paper")
    with pytest.raises(AisduckError, match="no vessel"):
        database.compare(vessel=5)


def test_the_command_leaves_the_file_as_it_is(make):
    database = make(northbound(9))
    database.close()
    before = database.path.read_bytes()
    options = ["--method", "alpha,guo", "--alpha", "0.1", "--alpha", "0.2", "--db", database.path]
    found = json.loads(aisduck("compare", *options, "--json").stdout)
    assert [(row["method"], row["alpha"]) for row in found] == [
        ("alpha", 0.1),
        ("alpha", 0.2),
        ("guo", None),
    ]
    lines = [line.split() for line in invoked("compare", *options).stdout.splitlines()]
    assert ["guo", "0", "0.0%", "0", "1", "0", "0", "0", "0.1667", "60"] in lines
    assert database.path.read_bytes() == before
