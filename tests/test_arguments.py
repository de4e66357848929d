"""The Python API takes the values that NumPy, pandas and the standard library hand out."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from aisduck import Database, Settings, UsageError
from aisduck.simulate import simulate
from tests.test_known_answers import SAMPLE


@pytest.fixture(scope="module")
def harbour():
    with Database(":memory:", threads=np.int64(2)) as database:
        database.load(SAMPLE)
        database.build()
        yield database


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


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        (np.int64(2**62 + 1), 2**62 + 1),
        (np.uint8(3), 3),
        (np.float32(0.5), 0.5),
        (np.bool_(True), True),
        (np.str_("a'b"), "a'b"),
        (np.datetime64("2020-06-30T00:30:00.000001000"), datetime(2020, 6, 30, 0, 30, 0, 1)),
        (np.datetime64("2020-06"), datetime(2020, 6, 1)),
        (np.timedelta64(90 * 10**9, "ns"), timedelta(seconds=90)),
        (pd.Timestamp("2020-06-30 00:30"), datetime(2020, 6, 30, 0, 30)),
        (pd.Timestamp("2020-06-30 02:30+02:00"), datetime(2020, 6, 30, 0, 30)),
        (pd.Timedelta("90s"), timedelta(seconds=90)),
        (pd.NaT, None),
        (pd.NA, None),
        (np.datetime64("NaT"), None),
        (np.array([1, 2]), [1, 2]),
        (pd.Series([1, None], dtype="Int64"), [1, None]),
        (pd.to_datetime(["2020-06-30"]), [datetime(2020, 6, 30)]),
        (pa.scalar(7), 7),
        ({np.int64(7)}, [7]),
    ],
    ids=repr,
)
def test_a_query_parameter_equals_its_plain_twin(harbour, given, plain):
    positional = harbour.query("select ? is not distinct from ? as same", (given, plain))
    named = harbour.query("select $a is not distinct from $b as same", {"a": given, "b": plain})
    assert positional.to_pylist() == named.to_pylist() == [{"same": True}]


def test_a_duration_counts_in_its_arguments_unit_or_is_refused(harbour, tmp_path):
    assert Settings(stop_duration=np.timedelta64(300 * 10**9, "ns")).stop_duration == 300
    assert simulate(tmp_path / "a.log", np.int64(50), days=pd.Timedelta("36h")).seconds == 129_600
    spans = harbour.stability([pd.Timedelta("36min")], seed=np.int64(1))
    assert {span.days for span in spans if not span.is_all} == {0.025}
    with pytest.raises(UsageError, match="`min_sog` takes a number"):
        Settings(min_sog=timedelta(seconds=1))


def test_arrays_and_single_precision(harbour):
    [row] = harbour.compare(np.array(["alpha"]), alphas=np.float32([0.05]), thresholds="paper")
    assert row.alpha == 0.05
    figure = harbour.plot("tracks", bbox=np.array([-74.1, 40.6, -74, 40.7]), dpi=np.int64(50))
    assert figure.axes[0].get_ylim() == pytest.approx((40.6, 40.7))
    with pytest.raises(UsageError, match="`start` NaT is not a time"):
        Settings(start=pd.NaT)
    with pytest.raises(UsageError, match="`where` takes a condition in SQL"):
        harbour.to_geopandas(where=pd.Series([True]))


@pytest.mark.parametrize(
    ("method", "first"), [("build", []), ("plot", ["speed"]), ("evaluate", [])]
)
def test_an_unknown_keyword_is_named_beside_the_known(harbour, method, first):
    with pytest.raises(UsageError, match=rf"{method}\(\) has no option colour. It takes .*alpha"):
        getattr(harbour, method)(*first, colour="red")
