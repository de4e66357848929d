import json

import pytest

from aisduck import Database
from aisduck.analysis.evaluate import evaluate, faults
from aisduck.engine.connection import connect, records
from aisduck.engine.templates import render
from aisduck.errors import AisduckError, UsageError
from aisduck.simulate import simulate
from tests.support import aisduck, built, invoked, northbound


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluate")
    simulate(folder / "a.log", 20_000, 4)
    with Database(folder / "ais.duckdb") as database:
        database.load(folder / "a.log")
    return folder / "ais.duckdb"


def test_the_score_of_given_tracks():
    con = connect()
    con.execute("""
        create table given as
        select 7 as mmsi, timestamp '2021-07-01' + to_seconds(s) as ts, s / 60 / 60.04046 as lat,
            0.0 as lon, ship, fault, track_id
        from (values
            (0, 7, 0, 1), (60, 7, 1, 1), (120, 7, 0, 1), (180, 7, 2, null), (240, 7, 0, 2),
            (300, 8, 0, 2), (660, 8, 0, null), (601, 7, 0, null)
        ) as given (s, ship, fault, track_id);
        create view truth as select * exclude (track_id) from given;
        create view points as from given where track_id is not null
    """)
    legs = render("analysis/evaluate/sound_legs", faults=faults, max_gap_s=360)
    con.execute(f"create table sound_legs as {legs}")
    # Sound: 0-120, 120-240 (cut) and 300-660 (cut). 240-601 is a second too long.
    assert (
        records(con, render("analysis/evaluate/planted_counts", faults=faults))[0]["sound_legs"]
        == 3
    )
    assert records(con, render("analysis/evaluate/score", faults=faults)) == [
        {
            "sound_legs_cut": 2,
            "planted_left": 1,
            "false_legs": 3,
            "legs": 3,
            "mixed_tracks": 1,
            "tracks": 2,
            "median_points": 2.5,
            "mean_length_nm": 1.5,
        }
    ]


def test_the_command_scores_every_method_and_leaves_the_file_as_it_was(path):
    before = path.read_bytes()
    result = json.loads(invoked("evaluate", "--db", path, "--alpha", "0.05,0.01", "--json").stdout)
    assert path.read_bytes() == before
    scores = {(score["method"], score["alpha"]): score for score in result["scores"]}
    assert len(scores) == 6
    raw = scores["none", None]
    assert (raw["sound_legs_cut"], raw["planted_left_share"]) == (0, 1)
    assert raw["mixed_tracks"] == result["shared_mmsis"] > 0
    assert scores["alpha", 0.05]["sound_legs_cut"] > scores["alpha", 0.01]["sound_legs_cut"]
    assert result["recommended"] == "--method continuity"
    assert not result["is_sample"]


def test_a_large_database_is_sampled_and_the_command_says_so(path):
    done = aisduck("evaluate", "--db", path, "--method", "alpha", "--alpha", 0.01, "--sample", 5000)
    assert "sample of" in done.stderr and "sample of" in done.stdout
    assert 1000 < int(done.stdout.split()[2].replace(",", "")) < 6000
    assert "Recommended: aisduck run --method alpha --alpha 0.01" in done.stdout


@pytest.mark.slow
def test_the_seed_alone_decides(path):
    def run(seed, threads):
        with Database(path, read_only=True, threads=threads) as database:
            return evaluate(database, seed=seed, methods=["continuity"], sample=9000)

    assert run(1, 1) == run(1, 2)
    assert run(1, 1).reports != run(2, 1).reports


def test_no_filter_takes_a_fault_from_the_method(tmp_path):
    reports = [row | {"sog": None, "cog": None} for row in northbound(1000, 10)]
    with built(tmp_path / "a.duckdb", reports, has_sog=False, bbox=(7.999, 0, 8.001, 60)) as db:
        (score,) = evaluate(db, methods=["none"]).scores
    assert score.planted_left > 10
    assert (score.planted_left_share, score.sound_legs_cut) == (1, 0)


@pytest.mark.parametrize(
    ("reports", "cause"), [(northbound(99), "Only 99"), (northbound(200, 600), "within 360 s")]
)
def test_data_that_cannot_be_scored_is_refused(tmp_path, reports, cause):
    with built(tmp_path / "a.duckdb", reports) as db, pytest.raises(AisduckError, match=cause):
        evaluate(db)


@pytest.mark.parametrize(
    "wrong", [{"seed": -1}, {"sample": 5}, {"methods": ["x"]}, {"methods": []}, {"alphas": [2]}]
)
def test_senseless_options_are_refused(path, wrong):
    with Database(path, read_only=True) as database, pytest.raises(UsageError):
        evaluate(database, **wrong)
