"""The numbers behind each figure, against values worked out from the given rows."""

import math
from collections import Counter

import numpy as np
import pytest

from aisduck.plot import density, speed, thresholds, variants
from aisduck.plot import scene as scenes
from aisduck.plot.frame import Frame
from aisduck.plot.lines import define_lines
from aisduck.plot.options import PlotOptions
from aisduck.thresholds.limits import Limits, Threshold
from tests.plot.support import eastbound, figure_of, scene_of, words_on
from tests.support import NM_PER_DEGREE, northbound, report
from tests.support import traffic as untidy_traffic

A, B = 211000001, 211000002


def sailed(scene, frame, n_across, by_category=False):
    define_lines(scene)
    return density.sailed_nm(scene, frame, n_across, by_category=by_category)


def test_density_does_not_depend_on_speed_or_reporting_rate(tmp_path):
    # Both cross ten cells of one mile: one in 300 legs, the other in one.
    mile = 1 / NM_PER_DEGREE
    chatty = eastbound(301, step_s=24, sog=5.0, lat=0.5 * mile, lon=0.0, mmsi=A)
    quiet = eastbound(2, step_s=1800, sog=20.0, lat=2.5 * mile, lon=0.0, mmsi=B)
    statics = [{"mmsi": A, "ship_type": 70}, {"mmsi": B, "ship_type": 80}]
    frame = Frame(0.0, 0.0, 10 * mile, 5 * mile)
    with scene_of(tmp_path, chatty + quiet, statics, method="none") as scene:
        grid = sailed(scene, frame, 10)[""]
        panels = sailed(scene, frame, 10, by_category=True)
    expected = np.zeros((5, 10))
    expected[[0, 2]] = 1
    assert grid == pytest.approx(expected, abs=0.02)
    assert density.per_square_nm(grid, frame) == pytest.approx(expected, abs=0.02)
    assert {name: panel.sum(axis=1).round(2).tolist() for name, panel in panels.items()} == {
        "CARGO": [10, 0, 0, 0, 0],
        "TANKER": [0, 0, 10, 0, 0],
    }


def test_a_cell_at_sixty_degrees_has_half_the_area():
    values = density.per_square_nm(np.ones((1, 1)), Frame(0.0, 59.99, 0.02, 60.01))
    assert values[0, 0] == pytest.approx(2 / (0.02 * NM_PER_DEGREE) ** 2, rel=1e-4)


@pytest.mark.parametrize("method", ["none", "continuity"])
def test_density_crosses_180_the_short_way_and_counts_only_inside_the_frame(tmp_path, method):
    ship = eastbound(73, step_s=600, lat=0.01, lon=179.03)
    with scene_of(tmp_path, ship, method=method) as scene:
        near = sailed(scene, Frame(179.5, -0.25, 180.5, 0.25), 4)[""]
        fine = sailed(scene, Frame(179.5, -0.25, 180.5, 0.25), 200)[""]
        world = sailed(scene, Frame(-180.0, -90.0, 180.0, 90.0), 36)[""]
    assert near == pytest.approx(np.array([[0] * 4, [NM_PER_DEGREE / 4] * 4]), rel=0.1)
    assert fine.sum() == pytest.approx(NM_PER_DEGREE, rel=1e-4)
    assert np.flatnonzero(world.sum(axis=0)).tolist() == [0, 35]
    assert world.sum() == pytest.approx(120, rel=1e-4)


@pytest.mark.parametrize("method", ["alpha", "continuity", "zhao", "guo", "none"])
def test_density_counts_nothing_across_a_long_silence(tmp_path, method):
    ship = eastbound(61, lon=8.0) + eastbound(61, lon=9.0, start_s=6 * 3600)
    with scene_of(tmp_path, ship, method=method) as scene:
        grid = sailed(scene, Frame(8.0, -0.1, 9.25, 0.1), 5)[""]
    assert grid.sum(axis=0) == pytest.approx([10, 0, 0, 0, 10], abs=0.01)


def test_density_leaves_out_rejected_tracks_and_says_so(tmp_path):
    ships = eastbound(61, mmsi=A) + eastbound(7, mmsi=B)
    with scene_of(tmp_path, ships, method="none", min_points=10) as scene:
        words = words_on(figure_of(scene, "density"))
    assert "10 nm in tracks" in words
    assert "1 track that a rule rejected" in words


def test_metric_histograms_judge_each_bin_by_its_own_range(tmp_path):
    times = [0, 10, 20, 80, 680]
    ships = [report(t, mmsi=mmsi, lat=54 + t / 1e5) for mmsi in (A, B) for t in times]
    limits = Limits(
        (
            Threshold(0.05, None, "gap_s", None, 60.0, 9, "pooled"),
            Threshold(0.05, 100, "gap_s", None, 10.0, 9, "bin"),
        )
    )
    with scene_of(tmp_path, ships, [{"mmsi": A, "length_m": 110}]) as scene:
        shop, sample = scene.sample
        found = thresholds.histograms(scene, shop, limits, "gap_s")
    metric = thresholds.METRICS["gap_s"]
    short, middle, long = (
        round(math.asinh(gap / metric.unit) * metric.cells_per_unit) for gap in (10, 60, 600)
    )
    assert not sample
    # A value on a bound is allowed.
    assert found == {
        100: [(short, 2, 0), (middle, 1, 1), (long, 1, 1)],
        None: [(short, 2, 0), (middle, 1, 0), (long, 1, 1)],
    }


def test_the_threshold_mark_stands_at_its_value_on_the_axis(tmp_path):
    with scene_of(tmp_path, eastbound(20), method="zhao", zhao_max_gap=100) as scene:
        axes = figure_of(scene, "thresholds").axes[0]
    ticks = {label.get_text(): label.get_position()[0] for label in axes.get_xticklabels()}
    (mark,) = axes.collections[0].get_segments()
    assert mark[0, 0] == pytest.approx(ticks["100"])


def test_speed_histogram_counts_every_report_and_the_filter_bounds_stay(tmp_path):
    speeds = [0.0, 0.4, 0.9, 1.0, 1.4, 30.0, 30.1, None]
    with scene_of(tmp_path, [report(60 * n, sog=sog) for n, sog in enumerate(speeds)]) as scene:
        counts = speed.sog_counts(scene)
    assert counts.tolist() == [[0, 2, 2, 0], [1, 1, 1, 0], [2, 2, 0, 0], [60, 2, 0, 1]]


def test_reported_against_calculated_speed(tmp_path):
    honest = northbound(5, sog=10.2, mmsi=A)
    modest = [row | {"sog": 5.0} for row in northbound(3, sog=20.2, mmsi=B)]
    jump = [report(180, lat=60.0, sog=7.0, mmsi=B)]
    with scene_of(tmp_path, honest + modest + jump) as scene:
        counts = speed.speed_counts(scene, scene.sample[0], 45.0)
    assert counts.tolist() == [[10, 40, 2], [12, 90, 1], [20, 20, 4]]


def test_a_vessel_is_split_by_the_whole_databases_thresholds(tmp_path):
    # B's ten gaps of 300 s are 2.5% of all gaps: too long at α = 0.05, and not at 0.01.
    # Fitted to B alone, they would pass at both.
    slow = [row | {"lat": 54.0} for row in northbound(11, step_s=300, mmsi=B)]
    fleet = [row | {"lat": 54.0} for row in northbound(391, mmsi=A)] + slow
    options = PlotOptions("vessel", vessel=B, alpha=(0.01, 0.05))
    with scene_of(tmp_path, fleet, alpha=0.2) as scene:
        mild, strict = variants.run(scene, B, variants.choose(scene, options))
    assert len(set(mild.reports["track_id"])) == 1
    assert not mild.drops
    assert {reason: rows.sum() for reason, rows in strict.drops.items()} == {"lone_report": 11}


def test_a_vessels_split_points_carry_their_reasons(tmp_path):
    ship = northbound(30) + northbound(30, start_s=9000, lat=54.4)
    options = PlotOptions("vessel", vessel=A, start="2021-07-01T00:10")
    with scene_of(tmp_path, ship, filters=options.filters) as scene:
        chosen = variants.choose(scene, options)
        (result,) = variants.run(scene, A, chosen[1:2])
    assert [settings.alpha for settings in chosen] == [0.01, 0.05, 0.1]
    splits = {test: np.flatnonzero(rows).tolist() for test, rows in result.splits.items()}
    assert splits["gap"] == splits["distance"] == [20]
    assert splits["turn_rate"] == splits["speed_change"] == []


def test_a_large_database_is_sampled_by_whole_vessels_from_every_bin(tmp_path, monkeypatch):
    lengths = [10] * 12 + [110] * 2 + [210]
    ships = [row for n in range(15) for row in northbound(20, mmsi=A + n)]
    statics = [{"mmsi": A + n, "length_m": length} for n, length in enumerate(lengths)]
    monkeypatch.setattr(scenes, "SAMPLE_POSITIONS", 125)
    with scene_of(tmp_path, ships + northbound(200, mmsi=A + 99), statics) as scene:
        shop, _ = scene.sample
        legs = scene.con.execute(f"select length_bin_m from {shop.ref('legs')}").fetchall()
        words = words_on(figure_of(scene, "thresholds"))
    assert Counter(edge for (edge,) in legs) == {0: 60, 100: 40, 200: 20}
    assert "sample of 6 of the 16 vessels" in words


def test_density_adds_up_to_the_length_of_the_tracks(tmp_path, monkeypatch):
    monkeypatch.setattr(density, "MOST_VERTICES", 300)
    with scene_of(tmp_path, *untidy_traffic(seed=3, n_vessels=6, hours=2)) as scene:
        grid = sailed(scene, Frame(-180.0, -90.0, 180.0, 90.0), 360)[""]
        ((total,),) = scene.con.execute("select sum(length_nm) from main.tracks").fetchall()
    assert grid.sum() == pytest.approx(total, rel=1e-5)
