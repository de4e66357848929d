"""Frames, lines and coasts."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from aisduck.plot import coast, maps, rivers, shorelines, style, tracks
from aisduck.plot.frame import Frame, frame_of
from aisduck.plot.maps import Paths, degrees
from aisduck.plot.vessel import time_ticks
from tests.plot.support import eastbound, figure_of, scene_of, words_on
from tests.support import northbound

A, B = 211000001, 211000002


def drawn(axes):
    """The lines on a map, by colour, each as an array of (x, y) with NaN at its breaks."""
    return {
        line.get_color(): line.get_xydata()
        for line in axes.lines
        if line.get_transform() == axes.transData
    }


def longest_leg(axes):
    return max(np.nanmax(np.hypot(*np.diff(xy, axis=0).T)) for xy in drawn(axes).values())


def is_land(found, lon, lat):
    inside = [
        any(Path(ring).contains_point((lon, lat)) for ring in rings) for rings in found.layers
    ]
    return sum(inside) % 2 == 1


@pytest.mark.parametrize("method", ["alpha", "continuity", "none"])
def test_a_map_across_180_is_narrow_and_has_no_false_line(tmp_path, method):
    with scene_of(tmp_path, eastbound(73, lat=-30.0, lon=179.9), method=method) as scene:
        for axes in figure_of(scene, "tracks", raw=True).axes:
            west, east = axes.get_xlim()
            assert 179.8 < west < 179.9 and 180.1 < east < 180.2
            assert longest_leg(axes) < 0.25


def test_a_leg_over_the_edge_of_a_world_map_leaves_and_comes_back():
    paths = Paths(
        np.array([170.0, -170.0, 5.0]), np.array([1.0, 2.0, 3.0]), np.array([1, 0, 1]) > 0
    )
    x, y = paths.in_frame(Frame(-180, -90, 180, 90))
    nan = np.nan
    np.testing.assert_array_equal(x, [nan, 170, 190, nan, -190, -170, nan, 5])
    np.testing.assert_array_equal(y, [nan, 1, 2, nan, 1, 2, nan, 3])


@pytest.mark.parametrize("method", ["alpha", "guo", "none"])
def test_only_the_raw_panel_bridges_a_gap(tmp_path, method):
    ship = eastbound(31, lon=-30.0) + eastbound(31, lon=-29.0, start_s=6 * 3600)
    with scene_of(tmp_path, ship, method=method) as scene:
        raw, split = figure_of(scene, "tracks", raw=True).axes
    assert longest_leg(raw) == pytest.approx(1 - 5 / 60.04, abs=0.001)
    assert longest_leg(split) < 5.01 / 60.04


def test_colours_and_legends_follow_the_vessels(tmp_path):
    ships = eastbound(9, lat=0.0, mmsi=A) + eastbound(9, lat=0.01, mmsi=B)
    statics = [{"mmsi": A, "ship_type": 80, "length_m": 210}]
    with scene_of(tmp_path, ships, statics, method="none") as scene:
        for by, expected in {
            "category": {"Tanker": 0.0, "Unknown type": 0.01},
            "length": {"200 m or more": 0.0, "Unknown length": 0.01},
        }.items():
            (axes,) = figure_of(scene, "tracks", by=by).axes
            keys = {line.get_label(): line.get_color() for line in axes.get_legend().get_lines()}
            assert {label: drawn(axes)[c][-1, 1] for label, c in keys.items()} == expected
        assert set(drawn(figure_of(scene, "tracks", by="track").axes[0])) == set(style.CYCLE[:2])


def test_a_mile_is_as_long_east_as_north(tmp_path):
    with scene_of(tmp_path, eastbound(30, lat=60.0, lon=-30.0)) as scene:
        (axes,) = figure_of(scene, "tracks").axes
    origin, corner = axes.transData.transform([(-30, 60), (-30 + 0.02, 60 + 0.01)])
    east, north = corner - origin
    assert east == pytest.approx(north, rel=0.001)


def test_a_far_stray_does_not_widen_the_frame_and_is_mentioned(tmp_path):
    ships = northbound(1000, step_s=10, mmsi=A) + eastbound(2, lon=90.0, mmsi=B)
    with scene_of(tmp_path, ships, method="none") as scene:
        frame = frame_of(scene.space, "track_points")
        words = words_on(figure_of(scene, "tracks"))
    assert 7 < frame.west < 8 < frame.east < 9 and 53.9 < frame.south < 54
    assert "Beyond the frame: 2 of 1,002 reports" in words


def test_too_many_reports_are_shared_out_between_the_vessels(tmp_path, monkeypatch):
    busy = [row for hour in range(0, 20, 2) for row in eastbound(10, start_s=hour * 3600, mmsi=A)]
    monkeypatch.setattr(tracks, "MOST_REPORTS", 30)
    with scene_of(tmp_path, busy + eastbound(10, start_s=86_400, mmsi=B), method="none") as scene:
        figure = figure_of(scene, "tracks", raw=True)
        periods = scene.con.execute(f"select mmsi, n_drawn from {scene.space.ref('periods')}")
        assert dict(periods.fetchall()) == {A: 20, B: 10}
    assert "the earliest tracks of each vessel, with 27.3% of the reports" in words_on(figure)
    (raw,) = drawn(figure.axes[0]).values()
    assert np.isfinite(raw[:, 0]).sum() == 30


@pytest.mark.parametrize(
    ("frame", "land", "water"),
    [
        # The two wings of Guadeloupe and Marie-Galante; the sea between them.
        (
            Frame(-62, 15.7, -61, 16.6),
            [(-61.68, 16.15), (-61.42, 16.3), (-61.27, 15.93)],
            [(-61.45, 16.1)],
        ),
        # Times Square, Staten Island; the Upper Bay, the Narrows.
        (
            Frame(-74.3, 40.4, -73.7, 40.9),
            [(-73.985, 40.758), (-74.15, 40.58)],
            [(-74.045, 40.665), (-74.045, 40.605)],
        ),
        # Chukotka on both sides of 180°; the Bering Sea.
        (Frame(170, 55, 195, 72), [(176, 67), (183, 67.5)], [(182, 60)]),
        # Wisconsin; Lake Michigan.
        (Frame(-88.5, 42, -86.5, 43.5), [(-88.3, 42.8)], [(-87.2, 42.8)]),
    ],
)
@pytest.mark.parametrize("has_openstreetmap", [True, False])
def test_the_coast_puts_known_places_on_land_or_water(
    monkeypatch, frame, land, water, has_openstreetmap
):
    if not has_openstreetmap:
        monkeypatch.setattr(coast, "openstreetmap", lambda: None)
    found = coast.coast_in(frame, frame.span_deg / 1500)
    assert [is_land(found, *place) for place in land + water] == [True] * len(land) + [False] * len(
        water
    )
    assert has_openstreetmap or "OpenStreetMap" not in found.credit


@pytest.mark.parametrize(
    ("frame", "land", "water"),
    [
        # The west edge at or just short of 180°: Kansas, Chukotka, Taveuni in Fiji.
        (Frame(-179.5, 12, -59, 66), [(-98, 38)], [(-140, 30)]),
        (Frame(-180, 60, -165, 72), [(-177, 67.5)], [(-178, 61)]),
        (Frame(-180, -17.1, -179.5, -16.6), [(-179.95, -16.85)], [(-179.7, -17)]),
        # The east edge at 180°: Australia.
        (Frame(100, -50, 180, 0), [(135, -25)], [(160, -35)]),
        # The globe, from two meridians: the Sahara, Kansas, Australia, Antarctica.
        (Frame(-180, -90, 180, 90), [(10, 25), (-98, 38), (135, -25), (90, -85)], [(-30, 30)]),
        (Frame(30, -90, 390, 90), [(370, 25), (262, 38), (135, -25), (270, -85)], [(330, 30)]),
        (Frame(179, -60, 508, 70), [(370, 25), (262, 38), (495, -25)], [(330, 30)]),
    ],
)
def test_a_map_shows_its_land_wherever_its_edges_lie(frame, land, water):
    sheet = maps.atlas(frame)
    canvas = FigureCanvasAgg(sheet.figure)
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    spots = sheet.panels[0].transData.transform(land + water).astype(int)
    colours = [to_hex(image[y, x]) for x, y in spots]
    assert colours == [style.LAND] * len(land) + [style.SEA] * len(water)


def test_a_close_map_has_the_hudson_and_credits_its_source():
    pytest.importorskip("roaring_landmask")
    found = coast.coast_in(Frame(-74.3, 40.4, -73.7, 40.9), 0.0003)
    assert not is_land(found, -73.975, 40.81)
    assert not found.rivers
    assert "© OpenStreetMap contributors" in found.credit


def test_a_close_inland_map_has_its_river_and_calls_it_rough(tmp_path):
    with scene_of(tmp_path, eastbound(40, lat=49.1, lon=1.35)) as scene:
        figure = figure_of(scene, "tracks")
    assert "Rivers are rough" in words_on(figure)
    # The bridge over the Seine at Vernon, to within a kilometre.
    bridge = Bbox.from_extents(1.488 - 0.014, 49.096 - 0.009, 1.488 + 0.014, 49.096 + 0.009)
    (river,) = figure.axes[0].collections[0].get_paths()
    assert river.intersects_bbox(bridge, filled=False)


def test_an_inland_map_that_is_too_close_for_rivers_says_why_it_is_bare():
    found = coast.coast_in(Frame(1.47, 49.08, 1.51, 49.11), 0.00002)
    assert not found.rivers
    assert found.remark.startswith("Inland")


def test_a_rough_river_stops_short_of_the_shore_and_at_the_frame():
    # Land up to 0.5°E. One river runs through to the sea, and one along the beach.
    land = np.array([[0, 0], [0.5, 0], [0.5, 1], [0, 1], [0, 0]])
    through, along = (
        np.array([[-1, 0.5], [0.2, 0.5], [0.9, 0.5]]),
        np.array([[0.495, 0], [0.495, 1]]),
    )
    (stretch,) = rivers.inland([through, along], [land], Frame(0, 0, 1, 1))
    assert stretch[:, 1].tolist() == [0.5] * 3
    assert stretch[:, 0] == pytest.approx([0, 0.2, 0.48], abs=0.01)


def test_the_unpacked_coast_is_cached_and_a_damaged_or_blocked_cache_does_no_harm(
    tmp_path, monkeypatch
):
    pytest.importorskip("roaring_landmask")
    points = np.array([[0, 0], [2, 0], [2, 1], [0, 0]], np.float32)
    shapes = shorelines.Shapes.boxed(points, np.array([4]), np.array([1], np.int8))
    unpacked = []
    monkeypatch.setattr(shorelines, "_unpack", lambda: unpacked.append(1) or shapes)
    monkeypatch.setattr(shorelines, "user_cache_path", lambda name: tmp_path / name)

    def read():
        assert shorelines.openstreetmap.__wrapped__().boxes.tolist() == [[0, 0, 2, 1]]
        return len(unpacked)

    assert [read(), read()] == [1, 1]
    (saved,) = tmp_path.rglob("points.npy")
    saved.write_bytes(saved.read_bytes()[:-8])
    assert [read(), read()] == [2, 2]
    monkeypatch.setattr(shorelines, "user_cache_path", lambda name: saved / name)
    assert read() == 3


def test_ticks_name_the_hemisphere():
    labels = [degrees(value, "EW") for value in (-61.5, 0, 179.5, 180, 180.5)]
    assert labels == ["61.5°W", "0°", "179.5°E", "180°", "179.5°W"]


@pytest.mark.parametrize(
    ("last", "labels"),
    [
        ("2021-07-01T09:59:25", ["09:59:10", "09:59:20"]),
        ("2021-07-01T11:01", ["10:00", "10:20", "10:40", "11:00"]),
        ("2021-07-02T13:00", ["2021-07-01\n12:00", "2021-07-02\n00:00", "2021-07-02\n12:00"]),
        ("2021-07-04T13:00", ["2021-07-02", "2021-07-03", "2021-07-04"]),
    ],
)
def test_a_timeline_has_a_few_round_ticks(last, labels):
    assert time_ticks(np.datetime64("2021-07-01T09:59:01"), np.datetime64(last))[1] == labels
