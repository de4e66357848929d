import pytest

from tests.support import column, report, rows

pytestmark = pytest.mark.tracks_only


def test_the_most_frequent_known_value_wins_and_ties_go_to_the_larger(make):
    statics = [
        {"mmsi": 1, "length_m": 0, "ship_type": 0, "name": "", "n_reports": 99},
        {"mmsi": 1, "length_m": 80, "ship_type": 70, "name": "ANNA", "n_reports": 2},
        {"mmsi": 1, "length_m": 80, "name": "ANNA"},
        {"mmsi": 1, "length_m": 511, "ship_type": 80, "name": "ZNNA", "n_reports": 2},
        {"mmsi": 3, "name": "HEARD ONCE"},
    ]
    database = make([report(0, mmsi=1), report(0, mmsi=2)], statics)
    query = "select mmsi, name, ship_type, ship_category, length_m, n_positions from vessels"
    assert rows(database, query) == [
        (1, "ANNA", 80, "TANKER", 80, 1),
        (2, None, None, "NOTAVAILABLE", None, 1),
        (3, "HEARD ONCE", None, "NOTAVAILABLE", None, 0),
    ]


def test_length_bins(make):
    statics = [{"mmsi": i, "length_m": m} for i, m in enumerate([0, 1, 24.9, 25, 199, 200, 400])]
    query = "select length_bin_m from vessels order by mmsi"
    assert column(make([report(0, mmsi=0)], statics), query) == [None, 0, 0, 25, 175, 200, 200]
    coarser = make([report(0, mmsi=0)], statics, length_bins=[0, 100])
    assert column(coarser, query) == [None, 0, 0, 0, 100, 100, 100]


def test_ship_categories(make):
    codes = {
        "WIG": [20, 29],
        "FISHING": [30, 1001, 1002],
        "TUGTOW": [31, 32, 52, 1023, 1025],
        "MILITARY": [35, 1021],
        "SAILING": [36],
        "PLEASURE": [37, 1019],
        "HSC": [40, 49],
        "PASSENGER": [60, 69, 1012, 1015],
        "CARGO": [70, 79, 1003, 1004, 1016],
        "TANKER": [80, 89, 1017, 1024],
        "OTHER": [19, 33, 50, 59, 90, 1010],
    }
    statics = [{"mmsi": code, "ship_type": code} for group in codes.values() for code in group]
    database = make([report(0, mmsi=20)], statics)
    query = "select ship_category, list(ship_type order by ship_type) from vessels group by all"
    assert dict(rows(database, query)) == codes
