"""The Python API takes the values that NumPy, pandas and the standard library hand out."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from aisduck import Database, Settings, UsageError
from aisduck.simulate import simulate
from tests.test_known_answers import SAMPLE


def test_settings_hold_plain_values():
    given = Settings(
        min_points=np.int64(3),
        alpha=np.float64(0.1),
        bbox="-75,40,-73,41",
        start=date(2020, 6, 30),
        end=pd.Timestamp("2020-07-01 02:00", tz="Europe/Paris"),
        stop_duration=timedelta(minutes=5),
    )
    assert Settings.from_json(given.to_json()) == Settings(
        min_points=3,
        alpha=0.1,
        bbox=(-75, 40, -73, 41),
        start=datetime(2020, 6, 30),
        end=datetime(2020, 7, 1),
        stop_duration=300,
    )


@pytest.mark.parametrize("options", [{"min_points": 2.5}, {"alpha": None}, {"bbox": "harbour"}])
def test_a_wrong_type_is_a_usage_error(options):
    with pytest.raises(UsageError, match="takes a"):
        Settings(**options)


def test_one_value_serves_for_a_list(tmp_path):
    with Database(tmp_path / "ais.duckdb") as db:
        assert [outcome.status for outcome in db.load([SAMPLE])] == ["loaded"]
        with pytest.raises(UsageError, match="no option threads"):
            db.build(threads=1)
        db.build()
        assert [row.alpha for row in db.compare("alpha", alphas=0.1)] == [0.1]
        assert {row.alpha for row in db.thresholds(alphas=0.1)} == {0.1}
        assert [score.alpha for score in db.evaluate(methods="alpha", alphas=0.1).scores] == [0.1]
        assert db.resample(timedelta(minutes=1)) == db.resample(60)
        place = (40.68, -74.03)
        moment = np.datetime64("2020-06-30T00:30:00.000000000")
        assert db.near(moment, *place) == db.near("2020-06-30 00:30", *place)


def test_simulate_takes_a_path_as_text(tmp_path):
    assert simulate(str(tmp_path / "a.log"), 100, start="2024-01-01").files == [tmp_path / "a.log"]


def test_exports_beside_the_input_are_not_loaded_again(tmp_path):
    with Database(tmp_path / "ais.duckdb") as db:
        db.load(SAMPLE)
        db.build()
        (folder := tmp_path / "out").mkdir()
        names = {"points": "csv", "tracks": "geojson", "stops": "parquet", "voyages": "csv"}
        for what, suffix in names.items():
            db.export(folder / f"{what}.{suffix}", what)
        db.thresholds(save=folder / "limits.csv")
        assert [outcome.status for outcome in db.load(folder)] == ["skipped"] * 5
