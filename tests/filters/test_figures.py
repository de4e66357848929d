"""The filters of figures, against plain counts."""

import numpy as np
import pytest

from aisduck import AisduckError, Database, Reporter, UsageError
from aisduck.analysis.filters.options import Filters
from aisduck.plot import density, speed, thresholds
from aisduck.plot.frame import Frame
from aisduck.plot.lines import define_lines
from aisduck.plot.options import KINDS
from aisduck.plot.scene import open_scene
from aisduck.thresholds.limits import Limits
from tests.filters.conftest import CARGO, FERRY, TANKER, UNKNOWN
from tests.filters.plain import Plain, keys, table
from tests.plot.support import eastbound, words_on
from tests.support import NM_PER_DEGREE, at, store

ACROSS = (179.98, -0.02, -179.98, 0.02)
BOTH = {"start": at(2430), "end": at(6330), "bbox": ACROSS}


def scene_with(database, **filters):
    return open_scene(database.connection, Reporter(), Filters(**filters))


def relation(scene, name):
    return scene.con.sql(f"select columns(lambda c: c != 'geom') from {scene.space.ref(name)}").df()


def sailed_nm(scene):
    define_lines(scene)
    frame = Frame.of_bbox(scene.filters.bbox or (170, -5, -170, 5))
    return density.sailed_nm(scene, frame, 300, by_category=False)[""].sum()


@pytest.mark.parametrize("filters", [BOTH, {"ship_type": "cargo", "start": at(630)}])
def test_a_scene_holds_the_selection_and_the_miles_of_its_period(pacific, filters):
    plain = Plain(pacific, **filters)
    with scene_with(pacific, **filters) as scene:
        for name in ("tracks", "stops"):
            assert keys(relation(scene, name), name) == keys(plain.rows(name), name)
        positions = plain.reports("positions")
        assert speed.sog_counts(scene)[:, 1].sum() == len(positions)
        assert relation(scene, "vessels").n_positions.sum() == len(positions)
        assert scene.period == (positions.ts.min(), positions.ts.max())
        assert sailed_nm(scene) == pytest.approx(plain.sailed_nm(), rel=1e-4)


def test_no_leg_joins_a_ships_exit_from_the_box_to_its_return(pacific):
    with scene_with(pacific, mmsi=FERRY, bbox=ACROSS) as scene:
        shop, limits = scene.leg_sample[0], Limits.stored(scene.con)
        [[(_, n_legs, _)]] = thresholds.histograms(scene, shop, limits, "gap_s").values()
        assert speed.speed_counts(scene, shop, 45.0)[:, 2].sum() == n_legs
    assert n_legs == len(Plain(pacific, [FERRY], bbox=ACROSS).reports("positions"))


def test_where_chooses_tracks_and_for_positions_their_vessels(pacific):
    def chosen(where):
        with scene_with(pacific, where=where) as scene:
            return set(relation(scene, "positions").mmsi), len(relation(scene, "tracks"))

    tracks = table(pacific, "tracks")
    late = tracks[(tracks.start_ts > at(7000)) & tracks.mmsi.isin([CARGO, TANKER])]
    assert 0 < len(late) < tracks.mmsi.isin(late.mmsi).sum()
    assert chosen([f"start_ts > '{at(7000)}'", "length_m > 100"]) == (set(late.mmsi), len(late))
    with pytest.raises(UsageError, match="The columns are track_id"):
        chosen("sog > 3")


@pytest.mark.slow
@pytest.mark.parametrize("method", ["none", "alpha"])
def test_lines_are_cut_between_reports_but_not_drawn_in_a_silence(make, method):
    ship = eastbound(31, lon=179.99) + eastbound(31, lon=-179.0, start_s=6 * 3600)
    moored = eastbound(5, sog=0.0, mmsi=UNKNOWN)
    with make(ship + moored, method=method, tracks_only=True) as database:
        for start, end, hours in ((190, 230, 40 / 3600), (900, 9000, 0.25), (9000, 22500, 0.25)):
            with scene_with(database, start=at(start), end=at(end)) as part:
                assert sailed_nm(part) == pytest.approx(10 * hours, rel=1e-4)
        # A condition on a vessel alone needs no track.
        with scene_with(database, where=f"mmsi = {UNKNOWN}") as part:
            assert len(relation(part, "positions")) == 5


def test_a_map_is_cut_to_the_period_and_says_so(pacific):
    figure = pacific.plot("tracks", mmsi=FERRY, start=at(1830), end=at(2010), raw=True)
    raw, split = (
        np.concatenate([a.get_xdata() for a in axes.lines if a.get_transform() == axes.transData])
        for axes in figure.axes
    )
    seconds = (np.concatenate([raw, split]) - 179.96) * NM_PER_DEGREE * 360 + 1800
    assert seconds[np.isfinite(seconds)] == pytest.approx([1860, 1920, 1980, 1830, 2010])
    words = words_on(figure)
    assert "1 track · 2021-07-01 00:30 to 00:33 UTC" in words
    assert f"vessel {FERRY} · from 2021-07-01 00:30:30 UTC · before 2021-07-01 00:33:30" in words


@pytest.mark.slow
def test_the_vessel_figure_takes_mmsi_and_counts_inside_the_box(pacific):
    figure = pacific.plot("vessel", mmsi=[FERRY], method="none", **BOTH)
    n = len(Plain(pacific, [FERRY], **BOTH).reports("positions"))
    assert f"{n} reports" in figure.axes[0].get_title("left")
    assert "DAWN, THE" in words_on(figure) and "inside 179.98," in words_on(figure)
    with pytest.raises(UsageError, match="one vessel"):
        pacific.plot("vessel", mmsi=[FERRY, CARGO])


@pytest.mark.parametrize("kind", KINDS)
def test_filters_that_leave_nothing_are_named(pacific, kind):
    vessel = {"vessel": FERRY} if kind == "vessel" else {}
    with pytest.raises(AisduckError, match=r"left by `ship_type` \(ship type fishing\)"):
        pacific.plot(kind, ship_type="fishing", **vessel)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["density", "thresholds", "speed", "smoothness"])
def test_captions_state_the_filters(pacific, kind):
    words = words_on(pacific.plot(kind, ship_type="passenger", where="length_m < 99", **BOTH))
    assert "ship type passenger · from 2021-07-01 00:40:30 UTC" in words
    assert "where length_m < 99" in words and "2021-07-01 00:4" in words.partition(" to ")[0]


@pytest.mark.slow
def test_without_a_build_only_ships_cannot_be_chosen():
    with Database(":memory:") as database:
        store(database, eastbound(10))
        with scene_with(database, start=at(300), bbox=(0, -1, 9, 1)) as scene:
            assert len(relation(scene, "positions")) == 5
        with pytest.raises(AisduckError, match="No tracks have been built"):
            database.plot("traffic", ship_type="cargo")
