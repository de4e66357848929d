"""The filters of exports, against plain counts."""

import random
import shutil

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from aisduck import AisduckError, Database, UsageError
from aisduck.cli import app
from tests.filters.conftest import CARGO, FERRY, TANKER
from tests.filters.plain import LINES, Plain, keys, table
from tests.releases.interface import unpack
from tests.support import at
from tests.test_known_answers import SAMPLE

OF_TIMELINE = ("timeline", "timeline_points", "stops", "voyages")
KINDS = ("tracks", "points", *OF_TIMELINE, "port_calls", "zone_visits", "gate_crossings")
ACROSS, WEST = (179.98, -0.02, -179.98, 0.02), (179.9, -0.02, 179.995, 0.05)
CHOICES = {
    "ships": {"mmsi": [FERRY, TANKER], "ship_type": "passenger"},
    # Periods of the timeline and tracks begin and end at these very times.
    "edges": {"start": at(3540), "end": at(7200), "mmsi": [FERRY, CARGO]},
    "box": {"bbox": WEST},
    "both": {"start": at(3210), "end": at(6330), "bbox": ACROSS},
}


def wrong(database, kinds, filters):
    """The kinds of row that are not those of the plain count."""
    plain = Plain(database, **filters)
    found = {what: database.to_geopandas(what, include_rejected=True, **filters) for what in kinds}
    return [what for what in kinds if keys(found[what], what) != keys(plain.rows(what), what)]


@pytest.mark.parametrize(
    "choice", [pytest.param(c, marks=[pytest.mark.slow] * (c in ("ships", "box"))) for c in CHOICES]
)
def test_every_kind_of_row_is_as_counted_plainly(pacific, choice):
    assert wrong(pacific, (*KINDS, "encounters"), CHOICES[choice]) == []


def test_the_choices_keep_some_rows_of_every_kind_and_leave_some(pacific):
    for what in (*KINDS, "encounters"):
        sizes = [len(Plain(pacific, **filters).rows(what)) for filters in CHOICES.values()]
        assert min(sizes) < max(sizes), what


@pytest.mark.parametrize("what", LINES)
def test_a_line_must_be_in_the_box_during_the_period(pacific, what):
    # The ferry is under way from 1800 s to 3600 s, and passes through this box between two reports.
    narrow = {"mmsi": FERRY, "bbox": (179.9991, -0.01, 179.9999, 0.01), "end": at(3000)}
    assert len(pacific.to_geopandas(what, start=at(2640), **narrow)) == 1
    assert len(pacific.to_geopandas(what, start=at(2680), **narrow)) == 0


def test_rows_are_kept_whole_and_a_note_counts_those_that_reach_beyond(pacific, caplog):
    caplog.set_level("INFO")
    calls = pacific.port_calls(mmsi="DAWN, THE", start=at(900), end=at(6000)).to_pandas()
    assert calls.arrival_ts.min() == at(0) and len(calls) == 2
    assert "Port calls that reach beyond the period: 1 of 2." in caplog.text
    voyages = pacific.to_geopandas("voyages", mmsi=FERRY, bbox=ACROSS)
    assert voyages.distance_nm.min() > 4.9
    assert "Voyages that reach beyond the box: 3 of 3." in caplog.text
    caplog.clear()
    assert len(pacific.to_geopandas(mmsi=FERRY, start=at(0), bbox=(179, -1, -179, 1)))
    assert "beyond" not in caplog.text


def test_places_and_routes_are_counted_from_the_chosen_calls(pacific):
    filters = {"mmsi": FERRY, "start": at(5000)}
    places = pacific.to_geopandas("places", **filters)
    assert dict(zip(places.name, places.n_calls, strict=True)) == {"west": 1, "east": 2}
    assert list(pacific.to_geopandas("places", where="n_calls = 1", **filters).name) == ["west"]
    routes = pacific.to_geopandas("routes", start=at(6000))
    trips = zip(routes.origin_name, routes.destination_name, routes.n_trips, strict=True)
    assert sorted(trips) == [("east", "west", 1), ("west", "east", 1)]
    assert list(routes.geometry.map(lambda line: line.length)) == pytest.approx([0.08] * 2)


def test_vessels_are_counted_from_the_chosen_positions(pacific):
    heard = Plain(pacific, **CHOICES["both"]).reports("positions").sort_values("ts").groupby("mmsi")
    found = pacific.to_geopandas("vessels", **CHOICES["both"]).set_index("mmsi")
    assert found.n_positions.to_dict() == heard.size().to_dict() != {}
    assert found.first_ts.to_dict() == heard.ts.min().to_dict()
    assert found.geometry.x.to_dict() == heard.lon.last().to_dict()


def test_zones_take_a_box_and_refuse_ships_and_times(pacific):
    assert sorted(pacific.to_geopandas("zones", bbox=WEST).name) == ["gate", "west"]
    for name, value in {"mmsi": FERRY, "ship_type": 70, "start": at(0), "end": at(9)}.items():
        with pytest.raises(UsageError, match=f"`{name}` does not apply to zones"):
            pacific.to_geopandas("zones", **{name: value})


@pytest.mark.slow
def test_density_counts_the_hours_of_a_vessel_in_the_period(pacific):
    cells = pacific.density(mmsi="boxer", start=at(900), end=at(4500))
    assert sum(cells["hours"].to_pylist()) == pytest.approx(1)


def test_steps_are_interpolated_first_and_chosen_by_their_own_time_and_place(pacific):
    filters = {"start": at(2410), "end": at(2470), "bbox": ACROSS, "mmsi": FERRY}
    steps = pacific.resample(20, **filters).to_pandas()
    assert list(steps.ts) == [at(2420), at(2440), at(2460)]
    assert list(steps.lon) == pytest.approx(179.96 + np.array([620, 640, 660]) / 360 / 60.04046)


@pytest.mark.parametrize("empty", [[], (), set(), np.array([]), pd.Series([], dtype=int)])
def test_an_empty_list_is_not_all_ships(pacific, empty):
    for method in (pacific.port_calls, pacific.to_movingpandas, pacific.density):
        with pytest.raises(UsageError, match="`mmsi` is empty"):
            method(mmsi=empty)
    with pytest.raises(UsageError, match="`mmsi` is empty"):
        pacific.plot("tracks", mmsi=empty)


def test_wrong_filters_are_named(pacific):
    with pytest.raises(UsageError, match="`ship_type` is empty"):
        pacific.zone_visits(ship_type=[])
    with pytest.raises(UsageError, match=r"gate_crossings\(\) has no option box. It takes mmsi"):
        pacific.gate_crossings(box=WEST)
    with pytest.raises(AisduckError, match="no vessel '999'"):
        pacific.port_calls(mmsi=f"{FERRY},999")


def test_the_commands(pacific, tmp_path):
    pacific.query("checkpoint")
    db, out = shutil.copy(pacific.path, tmp_path), tmp_path / "out.csv"

    def run(*words):
        return CliRunner().invoke(app, [*map(str, words), "--db", db])

    flags = ["--mmsi", f"{FERRY},{CARGO}", "--mmsi", "oiler", "--ship-type", "cargo,80"]
    flags += ["--start", at(60), "--end", at(600), "--bbox", "179,-1,-179,1"]
    run("export", out, "--what", "points", *flags, "--where", "length_m > 220")
    assert pd.read_csv(out).mmsi.tolist() == [TANKER] * 9
    assert "selected by --start (from 2030" in run("export", out, "--start", "2030-01-01").stderr
    done = run("plot", "speed", "-o", tmp_path / "a.png", *flags, "--where", "length_m > 900")
    assert "left by --mmsi, --ship-type, --start, --end, --bbox, --where" in str(done.exception)


def random_filters(database, seed):
    """A period and a box about one report, with their edges on other reports."""
    rng = random.Random(seed)
    points = table(database, "track_points")
    middle, other = (points.iloc[rng.randrange(len(points))] for _ in range(2))
    reach = rng.choice([0.003, 0.03, 0.3])
    minutes = pd.Timedelta(minutes=rng.choice([1, 20]))
    choices = {
        "ship_type": table(database, "vessels").set_index("mmsi").ship_category[middle.mmsi],
        "start": min(other.ts, middle.ts - minutes),
        "end": middle.ts + minutes,
        "bbox": tuple(x + side * reach for side in (-1, 1) for x in (middle.lon, middle.lat)),
    }
    return {name: value for name, value in choices.items() if rng.random() < 0.7}


@pytest.mark.slow
@pytest.mark.parametrize("tracks_only", [False, True])
def test_on_the_sample(tmp_path, tracks_only):
    with Database(tmp_path / "ais.duckdb") as database:
        database.load(SAMPLE)
        database.build(tracks_only=tracks_only, min_points=5)
        if not tracks_only:
            database.add_zones(SAMPLE.with_name("ny_zones.geojson"))
            database.find_encounters()
        kinds = KINDS[:2] if tracks_only else (*KINDS, "encounters")
        for seed in range(4):
            assert wrong(database, kinds, random_filters(database, seed)) == []
        assert len(database.to_geopandas("vessels", ship_type="passenger")) > 10


@pytest.mark.slow
@pytest.mark.parametrize("release", ["0.1.0", "0.4.0", "0.5.0", "0.6.0"])
def test_on_the_files_of_earlier_releases(tmp_path, release):
    kinds = {"0.1.0": ("tracks", "points", "stops"), "0.4.0": KINDS[:6]}.get(release, KINDS[:7])
    with Database(unpack(release, tmp_path), read_only=True) as database:
        for seed in range(2):
            filters = random_filters(database, seed)
            assert wrong(database, kinds, filters) == []
            heard = Plain(database, **filters).reports("positions")
            assert database.to_geopandas("vessels", **filters).n_positions.sum() == len(heard)
        everywhere = database.to_geopandas("voyages", bbox=(-180, -90, 180, 90))
        assert len(everywhere) == len(table(database, "voyages")) > 0
        figure = database.plot("tracks", where="n_points > 3", **filters)
        assert "where n_points > 3" in " ".join(text.get_text() for text in figure.texts)
