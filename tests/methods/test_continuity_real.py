"""What the continuity method must achieve on real logs."""

import itertools

import pytest

from aisduck import Database
from aisduck.analysis.evaluate import evaluate
from tests.support import built, column, rows


@pytest.fixture(
    scope="module",
    params=[
        "guadeloupe",
        "vernon_20160331",
        pytest.param("vernon_20160401", marks=pytest.mark.slow),
    ],
)
def log(request, corpus, tmp_path_factory):
    with Database(tmp_path_factory.mktemp("log") / "ais.duckdb", threads=2) as database:
        database.load(corpus / "raw" / f"{request.param}.log")
        yield database


@pytest.mark.parametrize("seed", range(2))
def test_few_sound_legs_are_cut_and_few_planted_reports_left(log, seed):
    (score,) = evaluate(log, seed=seed, methods=["continuity"]).scores
    assert score.sound_legs_cut_share <= 0.005
    assert score.planted_left_share <= 0.02


def test_no_real_vessel_is_taken_for_two(log):
    log.build(method="continuity", tracks_only=True)
    assert column(log, "select mmsi from vessels where is_shared") == []


@pytest.mark.slow
def test_real_ships_that_sail_at_once_are_parted_under_one_mmsi(log, tmp_path):
    minutes = """
        select mmsi, list(distinct date_trunc('minute', ts)) from clean_positions
        group by mmsi having count(*) >= 200 order by mmsi
    """
    pairs = [
        [a, b]
        for (a, first), (b, second) in itertools.combinations(rows(log, minutes), 2)
        if len(set(first) & set(second)) >= 10
    ]
    assert len(pairs) >= 8
    merged = """
        select pairs.n as mmsi, clean.mmsi as ship, ts, lat, lon, sog, cog, second
        from (select unnest($1) as pair, generate_subscripts($1, 1) as n) as pairs
        inner join clean_positions as clean on list_contains(pairs.pair, clean.mmsi)
    """
    truth = log.connection.execute(merged, [pairs]).to_arrow_table()
    reports = truth.drop_columns("ship")
    with built(tmp_path / "pairs.duckdb", reports, method="continuity") as database:
        database.connection.register("truth", truth)
        ships = """
            select count(distinct ship) from track_points join truth using (mmsi, ts, lat, lon)
            group by track_id
        """
        assert set(column(database, ships)) == {1}
        # One ship lies at its berth for an hour while its SOG says 3 kn: that belongs in no track.
        kept = """
            select sum(n_points) / any_value(n_positions - n_in_stop), any_value(is_shared)
            from vessels left join tracks using (mmsi), lateral (
                select count(*) as n_in_stop from outliers
                where outliers.mmsi = vessels.mmsi and reason = 'in_stop'
            )
            group by mmsi
        """
        for share, is_shared in rows(database, kept):
            assert share >= 0.95
            assert is_shared
