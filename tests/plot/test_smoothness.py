"""The figure of smoothness, for a ship whose hulls and turns are known."""

import numpy as np
import pytest

from aisduck import Reporter
from aisduck.plot import smoothness
from aisduck.plot.scene import open_scene
from tests.plot.support import figure_of, words_on
from tests.support import built, rebuild, report


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    """Three sides of a square of 100.5 m, then after a silence three sides of the one above it.

    The hulls have 30,100 m² before splitting and 10,030 m² after, and every turn is a right angle.
    """
    side = 100.5 / 111_319
    corners = [(0, 0), (0, 1), (1, 1), (1, 0), (2, 0), (2, 1), (3, 1), (3, 0)]
    ship = [
        report(30 * n + 5000 * (n > 3), north * side, east * side)
        for n, (north, east) in enumerate(corners)
    ]
    with built(tmp_path_factory.mktemp("smooth") / "ais.duckdb", ship, tracks_only=True) as db:
        rebuild(db, gap_s=(None, 60))
        yield db


@pytest.fixture
def scene(database):
    with open_scene(database.connection, Reporter()) as scene:
        yield scene


def pixel(axes):
    """The west, south, east and north of a panel's only pixel, and its value."""
    (mesh,) = axes.collections
    corners = mesh.get_coordinates()
    return [*corners[0, 0], *corners[-1, -1], mesh.get_array().item()]


def test_few_tracks_are_dots(scene):
    before, after, _, classes = figure_of(scene, "smoothness").axes
    for axes, dots in ((before, [[8, 30_100]]), (after, [[4, 10_030]] * 2)):
        assert np.asarray(axes.collections[0].get_offsets()) == pytest.approx(np.array(dots), 0.01)
    assert after.get_title() == "After splitting: 2 tracks"
    assert classes.get_legend_handles_labels()[1] == ["Before: median 90.0°", "After: median 90.0°"]


def test_many_tracks_are_pixels(scene, monkeypatch):
    monkeypatch.setattr(smoothness, "MOST_DOTS", 1)
    after = figure_of(scene, "smoothness").axes[1]
    assert pixel(after) == pytest.approx(
        [10 ** (3 / 6), 1e4, 10 ** (4 / 6), 10 ** (13 / 3), 90], 1e-3
    )


def test_the_papers_grid_has_pixels_of_one_report_by_500_square_metres(scene):
    before, after, _ = figure_of(scene, "smoothness", linear=True).axes
    assert pixel(before) == pytest.approx([7.5, 30_000, 8.5, 30_500, 90], abs=0.01)
    assert pixel(after) == pytest.approx([3.5, 10_000, 4.5, 10_500, 90], abs=0.01)
    assert (after.get_xlim(), after.get_ylim()) == ((-0.5, 100.5), (0, 50_000))


def test_a_side_without_tracks_has_a_note_for_a_panel(scene):
    scene.space.define("view", "tracks", "from ais.main.tracks where false")
    figure = figure_of(scene, "smoothness", linear=True)
    assert [axes.get_title() for axes in figure.axes] == ["Before splitting: 1 track", ""]
    assert "There is none after splitting." in words_on(figure)


@pytest.mark.parametrize("counts", [[1, 1, 1, 1], [3, 1, 1, 2], [2, 1, 2, 1], [1, 1, 1, 9]])
def test_median_and_classes(counts):
    changes = np.array([0, 5, 29.9, 180])
    side = smoothness.Side("After", changes, np.array(counts))
    assert side.median_deg == np.median(np.repeat(changes, counts))
    assert side.by_class.tolist() == [*counts[:3], 0, 0, counts[3]]
