"""Four ships about 180°, with calls, zones, a gate and encounters."""

import pytest

from tests.answers.support import box, line, write_zones
from tests.support import built
from tests.timeline.support import follow

FERRY, CARGO, TANKER, UNKNOWN = range(211000001, 211000005)
HOUR = 3600


def fleet():
    """The ferry goes 5 nm east and west between two harbours, on either side of 180°."""
    rest, east, west = (1800, 0, 0), (1800, 10, 90), (1800, 10, 270)
    usual = {"start_s": 0, "step_s": 60}
    ships = follow(rest, east, rest, west, rest, east, rest, lat=0, lon=179.96, mmsi=FERRY, **usual)
    orders = (HOUR, 6, 0), (HOUR, 0, 0), (HOUR, 6, 180)
    ships += follow(*orders, lat=-0.075, lon=-179.998, mmsi=CARGO, **usual)
    orders = (1800, 12, 90), (2 * HOUR, 3, 90, "silent"), (1800, 12, 0)
    ships += follow(*orders, lat=0.04, lon=179.85, mmsi=TANKER, **usual)
    ships += follow((HOUR, 9, 45), lat=-0.2, lon=179.7, mmsi=UNKNOWN, start_s=HOUR, step_s=600)
    statics = [
        {"mmsi": FERRY, "name": "DAWN, THE", "ship_type": 60, "length_m": 40},
        {"mmsi": CARGO, "name": "BOXER", "ship_type": 70, "length_m": 200},
        {"mmsi": TANKER, "name": "OILER", "ship_type": 80, "length_m": 250},
    ]
    return ships, statics


@pytest.fixture(scope="session")
def pacific(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filters")
    zones = {
        "west": box(179.95, -0.01, 179.97, 0.01),
        "east": box(-179.97, -0.01, -179.95, 0.01),
        "gate": line([179.99, -0.1], [179.99, 0.1]),
    }
    with built(folder / "ais.duckdb", *fleet(), method="continuity") as database:
        database.add_zones(write_zones(folder / "zones.json", **zones))
        database.find_encounters(kind="close_approach", distance=2000)
        yield database
