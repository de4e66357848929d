"""What is measured on a track, against plain geometry and pyproj's geodesics."""

import math
import random

import pyproj
import pytest
import shapely
from scipy.spatial import ConvexHull

from aisduck import UsageError
from tests.support import NM_PER_DEGREE, column, northbound, report, rows

pytestmark = pytest.mark.tracks_only

GEOD = pyproj.Geod(ellps="WGS84")


def sailing(corners, mmsi=1):
    return [report(60 * i, lat, lon, mmsi=mmsi) for i, (lon, lat) in enumerate(corners)]


def test_a_straight_line(make):
    along_equator = sailing([(0.1 * i, 0) for i in range(5)], mmsi=2)
    database = make(northbound(7, mmsi=1) + along_equator, method="none")
    query = "select length_nm, hull_area_m2, avg_course_change_deg from tracks order by mmsi"
    assert rows(database, query) == [
        (pytest.approx(1), 0, 0),
        (pytest.approx(0.4 * NM_PER_DEGREE), 0, 0),
    ]
    # There and back, along 0.4° of an equator of radius 6378137 m.
    perimeter = column(database, "select hull_perimeter_m from tracks where mmsi = 2")
    assert perimeter == [pytest.approx(2 * 6378137 * math.radians(0.4), rel=1e-4)]


def test_average_change_of_course(make):
    ways = [
        ([(0, 0), (0, 0.01), (0.01, 0.01)], None),
        ([(0, 0), (0, 0.01), (0.01, 0.01), (0.01, 0.02)], 90),
        ([(0, 0), (0, 0.01), (0, 0.02), (0.01, 0.02)], 60),
        ([(0, 0), (0, 0.01), (0, 0.01), (0, 0.01), (0, 0)], 180),
        ([(0, 0)] * 4, None),
        ([(179.98, 0), (179.99, 0), (-179.99, 0), (-179.98, 0)], 0),
        # At 60° a degree of longitude is half as long, so these legs run at ±45°.
        ([(0, 60), (0.002, 60.001), (0, 60.002), (0.002, 60.003)], 90),
    ]
    # The track before must not lend its last direction.
    given = sailing([(5, 5), (6, 5)], mmsi=0)
    given += [row for n, (corners, _) in enumerate(ways, 1) for row in sailing(corners, mmsi=n)]
    query = "select avg_course_change_deg from tracks where mmsi > 0 order by mmsi"
    found = column(make(given, method="none"), query)
    assert found == [pytest.approx(degrees, abs=0.01) for _, degrees in ways]


def test_hulls_agree_with_geodesic_polygons_everywhere(make):
    """Corners on a geodesic circle are the hull; a point between them is not on it."""
    rng = random.Random(1)
    centres = [(180, 0), (-179.999, 65), (30, 89.99), (0, -90), (3, 60), (-40, 35), (-150, -40)]
    centres += [(rng.uniform(-180, 180), rng.uniform(-85, 85)) for _ in range(20)]
    given, expected = [], []
    for lon, lat in centres:
        for radius_m, spread in [
            (50, 360),
            (5e3, 360),
            (5e4, 2),
            (3e5, 360),
            (4e6, 360),
            (4e6, 40),
        ]:
            first = rng.uniform(0, 360)
            bearings = sorted(first + rng.uniform(0, spread) for _ in range(rng.randrange(3, 9)))
            corners = [GEOD.fwd(lon, lat, bearing, radius_m)[:2] for bearing in bearings]
            area, perimeter = GEOD.polygon_area_perimeter(*zip(*corners, strict=True))
            expected.append(
                (pytest.approx(abs(area), rel=0.01), pytest.approx(perimeter, rel=0.01))
            )
            inside = GEOD.npts(*corners[0], *GEOD.npts(*corners[1], *corners[2], 1)[0], 1)
            given += sailing(rng.sample(corners + inside, len(corners) + 1), mmsi=len(expected))
    database = make(given, method="none")
    found = rows(database, "select hull_area_m2, hull_perimeter_m from tracks order by mmsi")
    assert found == expected


def test_a_thin_track_that_repeats_places_has_a_convex_hull(make):
    rng, plane = random.Random(0), pyproj.Proj(proj="aeqd", lon_0=8, lat_0=54, ellps="WGS84")
    given, expected = [], []
    for mmsi in range(20):
        way = [(8 - 2e-4 * n + rng.uniform(0, 2e-5), 54 + 2e-4 * n) for n in range(60)]
        hull = ConvexHull([plane(*place) for place in way])
        expected.append(pytest.approx(hull.volume, rel=1e-3))
        given += sailing([place for place in way for _ in range(rng.choice([1, 2]))], mmsi)
    database = make(given, method="none")
    assert column(database, "select hull_area_m2 from tracks order by mmsi") == expected
    assert database.check().differences == []


def test_a_track_round_the_globe_has_no_hull(make):
    corners = [(0, 0), (100, 10), (-160, -10), (-60, 5)]
    database = make(sailing(corners), method="none", min_hull_area=1)
    assert rows(database, "select hull_area_m2, is_accepted from tracks") == [(None, True)]


def test_a_line_is_cut_at_180(make):
    corners = [(179, 10), (-177, 14), (-179, 16), (179, 18)]
    database = make(sailing(corners) + sailing([(1, 2), (3, 4)], mmsi=2), method="none")
    found = rows(database, "select geom::varchar, lon_span_deg from tracks order by mmsi")
    assert shapely.from_wkt(found[0][0]) == shapely.MultiLineString(
        [
            [(179, 10), (180, 11)],
            [(-180, 11), (-177, 14), (-179, 16), (-180, 17)],
            [(180, 17), (179, 18)],
        ]
    )
    assert found[0][1] == 4
    assert found[1] == ("LINESTRING (1 2, 3 4)", 2)


def test_span_and_spread(make):
    database = make(sailing([(10, 50), (10, 52), (14, 50), (14, 52)]), method="none")
    query = "select lat_span_deg, lon_span_deg, lat_std_deg, lon_std_deg, duration_s from tracks"
    assert rows(database, query) == [pytest.approx((2, 4, 1, 2, 180))]


def test_any_rule_rejects_and_none_deletes(make):
    square = [(0, 0), (0, 0.01), (0.01, 0.01), (0.01, 0)]
    given = sailing(square[:3], 1) + northbound(4, mmsi=2)
    given += [row for mmsi in (3, 4, 5) for row in sailing(square, mmsi)]
    conditions = ["mmsi = 3 -- it's {{ odd }}", "ship_category = 'CARGO'"]
    database = make(
        given,
        [{"mmsi": 4, "ship_type": 70}],
        method="none",
        min_points=4,
        min_hull_area=1000,
        reject_if=conditions,
    )
    assert rows(database, "select is_accepted, rejected_by from tracks order by mmsi") == [
        (False, "min_points"),
        (False, "min_hull_area"),
        (False, conditions[0]),
        (False, conditions[1]),
        (True, None),
    ]
    assert column(database, "select count(*) from track_points") == [len(given)]
    area = abs(GEOD.polygon_area_perimeter(*zip(*square, strict=True))[0])
    assert rows(database, "from hull_area_by_category") == [
        ("NOTAVAILABLE", 1, pytest.approx(area, rel=0.01))
    ]


@pytest.mark.parametrize(
    "condition",
    [
        "no_such_column > 1",
        "length_nm",
        "true) then 'x' when (true",
        "true; drop table positions",
        "length_nm < avg(length_nm) over ()",
        "length_nm < (select avg(length_nm) from tracks)",
        "",
    ],
)
def test_a_rule_must_be_a_condition_on_one_track(make, condition):
    with pytest.raises(UsageError, match="`reject_if`"):
        make(northbound(3), reject_if=[condition])
