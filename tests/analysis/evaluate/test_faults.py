import numpy as np
import pytest
from pyproj import Geod

from aisduck.analysis.evaluate.faults import LATE, MOVED, SOUND, plant

N = 40_000


def clean():
    """Twenty ships at 10 kn beside 180°. `row` tells which report each was."""
    row = np.arange(N)
    return {
        "row": row,
        "mmsi": row // 2000 + 1,
        "time_us": row * 10_000_000,
        "lat": np.full(N, 70.0),
        "lon": np.full(N, 179.99),
        "speed_kn": np.full(N, 10.0),
    }


@pytest.fixture(scope="module")
def planted():
    return plant(clean(), 1)[0]


def test_runs_of_one_to_three_are_moved_300_m_to_30_km(planted):
    n = len(planted["lat"])
    sphere = Geod(a=6371e3, b=6371e3)
    metres = sphere.inv(np.full(n, 179.99), np.full(n, 70.0), planted["lon"], planted["lat"])[2]
    is_moved = planted["fault"] == MOVED
    assert not metres[~is_moved].any()
    assert 300 <= metres[is_moved].min() < 330 and 27_000 < metres[is_moved].max() <= 30_000
    assert np.abs(planted["lon"]).max() <= 180
    edges = np.flatnonzero(np.diff(is_moved, prepend=False, append=False))
    lengths = edges[1::2] - edges[::2]
    assert set(lengths) == {1, 2, 3}
    assert len(lengths) == pytest.approx(n / 100, rel=0.03)


def test_late_stamps_are_late_by_the_time_to_sail_300_to_1500_m(planted):
    own = planted["mmsi"] == planted["ship"]
    delay_s = (planted["time_us"] - planted["row"] * 10_000_000) / 1e6
    assert not delay_s[own & (planted["fault"] == SOUND)].any()
    late = delay_s[own & (planted["fault"] == LATE)]
    assert len(late) > 20 and late.min() >= 58 and late.max() <= 293


def test_a_second_ship_sails_at_the_same_time_as_the_first(planted):
    guests = np.unique(planted["ship"][planted["mmsi"] != planted["ship"]])
    assert len(guests) == 2
    for guest in guests:
        theirs = planted["ship"] == guest
        hosts = planted["time_us"][planted["ship"] == planted["mmsi"][theirs][0]]
        assert hosts.min() < np.median(planted["time_us"][theirs]) < hosts.max()


def test_gaps_take_out_runs_of_reports():
    reports, gaps = plant(clean(), 1)
    assert gaps == 40
    assert np.sum(np.diff(reports["row"]) > 1) == pytest.approx(40, abs=2)


def test_the_seed_decides_and_the_input_is_left_alone(planted):
    given = clean()
    again, other = plant(given, 1)[0], plant(given, 2)[0]
    assert all(np.array_equal(again[name], planted[name]) for name in planted)
    assert not np.array_equal(other["lat"], planted["lat"])
    assert all(np.array_equal(given[name], column) for name, column in clean().items())
