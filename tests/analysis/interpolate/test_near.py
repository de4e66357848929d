import json
from itertools import product

import duckdb
import pytest
from pyproj import Geod

from aisduck import AisduckError, Database, UsageError
from tests.support import aisduck, at, northbound, report, rows, store

pytestmark = pytest.mark.tracks_only

BOTH = ("linear", "spline")


def states(database, seconds, lat=54, lon=8, radius=100, **options):
    found = database.near(at(seconds), lat, lon, radius, **options).to_pylist()
    return [(row["lat"], row["lon"], row["sog"], row["cog"]) for row in found]


def test_a_quarter_of_a_leg_with_its_range_and_bearing(make):
    leg = [report(0, 54.0, 7.0, 10, 20), report(100, 54.4, 7.8, 14, 60)]
    database = make(leg, [{"mmsi": 211000001, "name": "ANNA"}], method="none")
    (row,) = database.near("2021-07-01T02:00:25+02:00", 54.5, 8, 100).to_pylist()
    assert (row["name"], row["ts"], row["gap_s"]) == ("ANNA", at(25), 100)
    assert [row[name] for name in ("lat", "lon", "sog", "cog")] == pytest.approx(
        [54.1, 7.2, 11, 30]
    )
    azimuth, _, metres = Geod(a=6371e3, f=0).inv(8, 54.5, 7.2, 54.1)
    assert (row["range_nm"], row["bearing_deg"]) == pytest.approx((metres / 1852, azimuth % 360))
    assert states(database, 25, 54.5, 8, metres / 1852 - 0.001) == []


def test_course_and_longitude_go_the_short_way_round(make):
    lons, cogs = [179.7, 179.9, -179.9, -179.7], [330, 350, 10, 30]
    database = make([report(100 * i, 0, lons[i], 9, cogs[i]) for i in range(4)], method="none")
    for kind, (seconds, lon, cog) in product(BOTH, [(125, 179.95, 355), (175, -179.95, 5)]):
        found = states(database, seconds, 0, -179.99, 10, interpolation=kind)
        assert found == [pytest.approx((0, lon, 9, cog))], kind


def test_nothing_is_made_up_across_a_split_or_past_an_end(make, caplog):
    first, second = northbound(4), northbound(4, start_s=600, lat=54.5)
    database = make(first + second, thresholds="paper")
    for kind in BOTH:
        caplog.clear()
        found = [states(database, t, interpolation=kind) for t in (-1, 180, 181, 599, 600, 781)]
        assert found == [[], [(first[-1]["lat"], 8, 10, 0)], [], [], [(54.5, 8, 10, 0)], []], kind
        assert "not listed: 1" in caplog.text
        assert "is outside the tracks" in caplog.text
        # The jump after the split does not bend the track before it.
        halfway = (first[2]["lat"] + first[3]["lat"]) / 2
        assert states(database, 150, interpolation=kind)[0][0] == pytest.approx(halfway), kind


def test_the_spline_follows_a_cubic_exactly(make):
    def state(t):
        return 54 + 1e-8 * t**3, 8 - 1e-6 * t**2, 5 + t / 100, t / 2

    database = make([report(t, *state(t)) for t in (0, 30, 100, 180, 200, 290)], method="none")
    assert states(database, 140, interpolation="spline") == [pytest.approx(state(140), abs=1e-9)]
    assert states(database, 140) != [pytest.approx(state(140), abs=1e-4)]


def test_the_spline_invents_no_speed(make):
    speeds = {0: 20, 5: 1, 100: 1, 105: 20}
    database = make([report(t, sog=sog) for t, sog in speeds.items()], method="none")
    assert states(database, 50, interpolation="spline")[0][2] == 1


def test_a_missing_course_is_not_invented(make):
    cogs = [10, 20, 30, None, 50]
    database = make([report(60 * i, cog=cog) for i, cog in enumerate(cogs)], method="none")
    for kind in BOTH:
        found = [states(database, t, interpolation=kind)[0][3] for t in (90, 120, 150, 210)]
        assert found == [pytest.approx(25), 30, None, None], kind


def test_the_macros_answer_in_a_stock_client_in_any_zone(make):
    database = make(northbound(3) + northbound(3, lat=54.1, mmsi=5), method="none")
    expected = database.near(at(30), 54.2, 8, 50).to_pylist()
    assert [row["mmsi"] for row in expected] == [5, 211000001]
    database.close()
    config = {"autoload_known_extensions": False}
    with duckdb.connect(database.path, read_only=True, config=config) as con:
        con.execute("set timezone = 'Asia/Tokyo'")
        for time in (
            "'2021-07-01 00:00:30'",
            "timestamp '2021-07-01 00:00:30'",
            "'2021-07-01T02:00:30+02:00'",
            "timestamptz '2021-07-01 09:00:30'",
        ):
            found = con.execute(f"from near({time}, 54.2, 8, 50)").to_arrow_table()
            assert found.to_pylist() == expected
        assert len(con.execute("from positions_at(?)", [at(30)]).fetchall()) == 2
        assert len(con.execute("from resampled(30)").fetchall()) == 10


def test_a_macro_can_be_called_for_each_row_of_a_query(make):
    query = """
        select states.ts from (values (?), (?), (?)) as times (t), positions_at(t) as states
        order by all
    """
    database = make(northbound(3), method="none")
    assert rows(database, query, at(10), at(70), at(500)) == [(at(10),), (at(70),)]


def test_tracks_older_than_the_files_bring_a_warning(make, caplog):
    database = make(northbound(3))
    database.near(at(0), 54, 8)
    assert "files have changed" not in caplog.text
    store(database, northbound(3, mmsi=5))
    database.near(at(0), 54, 8)
    assert "files have changed" in caplog.text


def test_mistakes_are_named(make, tmp_path):
    database = make(northbound(3))
    for arguments, message in [
        (("noon", 54, 8), "`at`"),
        ((at(0), 91, 8), "`lat`"),
        ((at(0), 54, float("nan")), "`lon`"),
        ((at(0), 54, 8, 0), "`radius`"),
    ]:
        with pytest.raises(UsageError, match=message):
            database.near(*arguments)
    with Database(tmp_path / "unbuilt.duckdb") as unbuilt:
        store(unbuilt, northbound(3))
        with pytest.raises(AisduckError, match=r"Run `build\(\)`"):
            unbuilt.near(at(0), 54, 8)


@pytest.mark.slow
def test_the_command_prints_a_table_json_and_safe_csv(make):
    database = make(northbound(3, lon=-8), [{"mmsi": 211000001, "name": "=CMD()"}], method="none")
    database.close()
    asked = ["near", "--at", "2021-07-01", "--lat", "53", "--lon", "-8", "--radius", "70"]
    asked += ["--db", database.path]
    cells = aisduck(*asked).stdout.splitlines()[1].split()
    assert cells[3:] == ["54.00000", "-8.00000", "10.0", "0.0", "60.04", "0.0"]
    assert json.loads(aisduck(*asked, "--json").stdout)[0]["name"] == "=CMD()"
    assert ",'=CMD()," in aisduck(*asked, "--format", "csv").stdout
