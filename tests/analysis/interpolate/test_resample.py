from itertools import groupby

import numpy as np
import pytest
from scipy.interpolate import InterpolatedUnivariateSpline

from aisduck import UsageError
from aisduck.analysis.interpolate import slices
from tests.support import at, built, northbound, report, rows, traffic

pytestmark = pytest.mark.tracks_only


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    path, given = tmp_path_factory.mktemp("busy") / "a.duckdb", traffic(6, n_vessels=8, hours=2)
    with built(path, *given, method="continuity", tracks_only=True) as database:
        yield database


@pytest.fixture(scope="module")
def rejected(tmp_path_factory):
    """One track, which a rule rejects."""
    path = tmp_path_factory.mktemp("rejected") / "a.duckdb"
    with built(path, northbound(5), min_points=6, method="none", tracks_only=True) as database:
        yield database


@pytest.mark.parametrize(("interpolation", "degree"), [("linear", 1), ("spline", 3)])
def test_every_track_agrees_with_fitpack_in_any_slicing(busy, monkeypatch, interpolation, degree):
    monkeypatch.setattr(slices, "_MAX_ROWS", 1000)
    query = "select track_id, epoch(ts), lat, lon from track_points order by all"
    expected = []
    for track_id, points in groupby(rows(busy, query), lambda row: row[0]):
        _, t, lat, lon = map(np.array, zip(*points, strict=True))
        grid = np.arange(np.ceil(t[0] / 45) * 45, t[-1] + 0.5, 45)
        lats, lons = (
            InterpolatedUnivariateSpline(t, values, k=min(degree, len(t) - 1))(grid)
            for values in (lat, np.unwrap(lon, period=360))
        )
        expected += zip([track_id] * len(grid), grid, lats, (lons + 180) % 360 - 180, strict=True)
    found = busy.resample(45, interpolation=interpolation)
    assert found["track_id"].to_pylist() == [row[0] for row in expected]
    seconds = found["ts"].cast("int64").to_numpy() / 1e6
    values = np.column_stack([seconds, found["lat"], found["lon"]])
    np.testing.assert_allclose(values, np.array(expected)[:, 1:], rtol=0, atol=1e-8)


def test_steps_are_on_the_clock_and_stop_at_a_split(make, caplog):
    tracks = northbound(4, start_s=20) + northbound(4, start_s=700) + northbound(2, start_s=1510)
    found = make(tracks, thresholds="paper").resample(100)
    assert found["ts"].to_pylist() == [at(100), at(200), at(700), at(800)]
    assert "between two steps: 1" in caplog.text


def test_a_condition_on_points_does_not_change_the_points_that_stay(make):
    database = make([report(0, sog=2), report(100, sog=12), report(200, sog=2)], method="none")
    assert database.resample(50, where="sog < 10")["sog"].to_pylist() == [2, 7, 7, 2]


@pytest.mark.parametrize("interpolation", ["linear", "spline"])
def test_no_tracks_give_no_rows(rejected, interpolation):
    assert len(rejected.resample(60, interpolation=interpolation)) == 0
    assert len(rejected.resample(60, interpolation=interpolation, include_rejected=True)) == 5


@pytest.mark.parametrize("step", [0, -5, float("nan"), float("inf")])
def test_a_step_must_make_a_grid(busy, step):
    with pytest.raises(UsageError, match="`step` takes seconds"):
        busy.resample(step)
