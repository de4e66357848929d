"""Made-up ships, and what must hold of any timeline."""

import itertools

from pyproj import Geod

from aisduck import Database
from tests.support import at, column, report, rows, store

GLOBE = Geod(a=6371e3, b=6371e3)
KNOT = 1852 / 3600
METRE = 1 / 111195


def sail(times, lat=54.0, lon=8.0, sog=12.0, cog=60.0, turn=0.0, **more):
    """A ship at the given seconds, turning by `turn` degrees a second."""
    reports = []
    for now, then in itertools.pairwise([*times, times[-1]]):
        reports.append(report(now, lat, lon, sog, round(cog % 360, 1) % 360, **more))
        middle = cog + turn * (then - now) / 2
        lon, lat, back = GLOBE.fwd(lon, lat, middle, sog * KNOT * (then - now))
        cog = back + 180 + turn * (then - now) / 2
    return reports


def move(reports, places, metres, bearing=150.0):
    for place in places:
        row = reports[place]
        row["lon"], row["lat"], _ = GLOBE.fwd(row["lon"], row["lat"], bearing, metres)
    return {reports[place]["ts"] for place in places}


def follow(*orders, lat=54.0, lon=8.0, step_s=30, start_s=1, **more):
    """A ship that obeys orders of (seconds, knots, course). A fourth item makes it silent."""
    reports, now = [], start_s
    for seconds, sog, cog, *is_silent in orders:
        times = range(now, now + seconds + 1, step_s)
        *heard, end = sail(times, lat, lon, sog, cog, **more)
        reports += [] if is_silent else heard
        now, lat, lon = times[-1], end["lat"], end["lon"]
    return [*reports, end]


class Cases:
    """Cases that share one build. Each is a file of its own, since a source's traits are a file's.

    Ships also learn from each other where short stays count: keep those that halt apart.
    """

    def __init__(self):
        self._files = []
        self._mmsis = itertools.count(211000001)

    def add(self, *ships, has_sog=True):
        """Takes each ship's reports. Gives the MMSI that it gets, or for several ships a list."""
        own = {next(self._mmsis): reports for reports in ships}
        self._files.append(([row | {"mmsi": n} for n in own for row in own[n]], (), has_sog))
        return list(own) if len(own) > 1 else next(iter(own))

    def built(self, path, **settings):
        database = Database(path)
        for file in self._files:
            store(database, *file)
        database.build(**settings)
        return database


def story(database, mmsi=211000001, ship_no=1):
    """Each period's state and minutes."""
    query = """
        select state, round(duration_s / 60) from timeline
        where mmsi = ? and ship_no = ? order by start_ts
    """
    return rows(database, query, mmsi, ship_no)


def states(database, mmsi=211000001, ship_no=1):
    return [state for state, _ in story(database, mmsi, ship_no)]


def seconds(ts):
    return (ts - at(0)).total_seconds()


PLACE = "mmsi, ts, lat, lon, sog, cog, file_id"
# Each query gives what must not be there. They use the public tables and views alone.
_FAULTS = {
    "holes and overlaps": """
        select 1 from timeline
        qualify start_ts >= end_ts or (start_ts, start_lat, start_lon) is distinct from lag(
            (end_ts, end_lat, end_lon), 1, (start_ts, start_lat, start_lon)
        ) over (partition by mmsi, ship_no order by start_ts)
    """,
    "time outside the periods": """
        select mmsi, ship_no, min(ts), max(ts) from points group by all
        except select mmsi, ship_no, min(start_ts), max(end_ts) from timeline group by all
    """,
    "positions with no verdict": f"""
        select {PLACE} from positions except all select {PLACE} from judged
    """,
    "believed reports in no period": """
        select mmsi, ship_no, ts, lat, lon from judged where reason is null
        except all select mmsi, ship_no, ts, lat, lon from points
    """,
    "points outside their period": """
        select 1 from points join timeline using (period_id)
        where ts not between start_ts and end_ts
    """,
    "miscounted reports": """
        select period_id, n_reports from timeline where n_reports > 0
        except select period_id, count(*) from points group by all
    """,
    "lines that are not the distance": """
        select 1 from (
            select period_id, any_value(distance_nm) as distance_nm, sum(st_distance_sphere(
                st_flipcoordinates(st_pointn(geom, n::int)),
                st_flipcoordinates(st_pointn(geom, n::int + 1))
            )) / 1852 as length_nm
            from (
                select *, unnest(range(1, st_npoints(geom))) as n from timeline
                where st_geometrytype(geom) = 'LINESTRING' and n_reports < 200
            ) group by all
        ) where abs(length_nm - distance_nm) > 1e-4 * (1 + distance_nm)
    """,
    "faster than a ship": """
        select 1 from (
            select distance_nm, duration_s from timeline
            union all select distance_nm, duration_s from voyages
        ) where distance_nm / duration_s * 3600 > 50
    """,
    "voyages unlike their periods": """
        select voyage_id, round(distance_nm, 4), round(unheard_s) from voyages
        except select voyage_id, round(sum(distance_nm), 4),
            round(coalesce(sum(duration_s) filter (state = 'unheard'), 0))
        from timeline group by all
    """,
    "wrongly shared": """
        select 1 from vessels
        where is_shared != (mmsi in (select mmsi from timeline where ship_no > 1))
    """,
}


def faults(database):
    """The promises of the timeline that the database breaks, and how often."""
    database.query("create or replace temp table judged as from judged_positions")
    database.query("create or replace temp table points as from timeline_points")
    found = {n: column(database, f"select count(*) from ({q})")[0] for n, q in _FAULTS.items()}
    return {name: n for name, n in found.items() if n}
