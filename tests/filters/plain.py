"""What the filters should keep, worked out the plain way with pandas and Shapely."""

from functools import cache

import numpy as np
import pandas as pd
import shapely
from pyproj import Geod
from shapely.affinity import translate

from aisduck.export.selection import KEYS

GLOBE = Geod(a=6371e3, b=6371e3)
LINES = ("tracks", "timeline", "voyages")
SPANS = {"port_calls": ("arrival_ts", "departure_ts"), "zone_visits": ("entry_ts", "exit_ts")}


@cache
def table(database, name):
    columns = database.sql(f"from {name}").columns
    plain = "* replace (st_aswkb(geom)::blob as geom)" if "geom" in columns else "*"
    return database.query(f"select {plain} from {name}").to_pandas()


def keys(rows, what):
    return sorted(zip(*(rows[name].tolist() for name in KEYS[what]), strict=True))


def seconds(times):
    return np.asarray(times, "datetime64[us]").astype(np.int64) / 1e6


class Plain:
    def __init__(self, database, mmsi=None, ship_type=None, start=None, end=None, bbox=None):
        self.database = database
        vessels = table(database, "vessels")
        vessels = vessels[vessels.mmsi.isin(mmsi)] if mmsi else vessels
        if ship_type:
            vessels = vessels[vessels.ship_category == ship_type.upper()]
        self.ships = set(vessels.mmsi)
        self.start, self.end = pd.Timestamp(start or "1990"), pd.Timestamp(end or "2090")
        self.box = None
        if bbox:
            west, south, east, north = bbox
            box = shapely.box(west, south, east + 360 * (east < west), north)
            self.box = shapely.MultiPolygon([translate(box, turn) for turn in (-360, 0, 360)])

    def inside(self, lon, lat):
        if self.box is None:
            return np.ones(len(lon), bool)
        return shapely.intersects_xy(self.box, lon.to_numpy(), lat.to_numpy())

    def reports(self, name):
        rows = table(self.database, name)
        during = (rows.ts >= self.start) & (rows.ts < self.end)
        return rows[rows.mmsi.isin(self.ships) & during & self.inside(rows.lon, rows.lat)]

    def lasting(self, what):
        rows = table(self.database, what)
        first, last = (rows[name] for name in SPANS.get(what, ("start_ts", "end_ts")))
        is_wanted = rows.mmsi.isin(self.ships)
        if what == "encounters":
            is_wanted |= rows.other_mmsi.isin(self.ships)
        return rows[is_wanted & (first < self.end) & ((last > self.start) | (first >= self.start))]

    def way(self, what, row):
        """The part of a row's line that lies in the period. Longitudes run on past 180°."""
        if what == "tracks":
            points = table(self.database, "track_points")
            points = points[points.track_id == row.track_id]
        elif getattr(row, "state", None) == "stopped":
            return shapely.from_wkb(row.geom)
        else:
            points = table(self.database, "timeline_points")
            points = points[(points.mmsi == row.mmsi) & (points.ship_no == row.ship_no)]
        points = points.sort_values(["ts", "lat", "lon"]).drop_duplicates("ts")
        first, last = seconds([max(row.start_ts, self.start), min(row.end_ts, self.end)])
        times = seconds(points.ts)
        cut = [first, *times[(times > first) & (times < last)], last]
        lon = np.interp(cut, times, np.unwrap(points.lon, period=360))
        return shapely.make_valid(shapely.linestrings(lon, np.interp(cut, times, points.lat)))

    def stops_of(self, call):
        stops = table(self.database, "stops")
        stops = stops[(stops.mmsi == call.mmsi) & (stops.ship_no == call.ship_no)]
        return stops[stops.stop_id.between(call.call_id, call.call_id + call.n_stops - 1)]

    def reaches(self, what, row):
        if what in LINES:
            return self.box.intersects(self.way(what, row))
        if what == "port_calls":
            stops = self.stops_of(row)
            return self.inside(stops.lon, stops.lat).any()
        if what == "zone_visits":
            zone = table(self.database, "zones").set_index("zone_id").geom[row.zone_id]
            ends = shapely.MultiPoint(
                [(row.entry_lon, row.entry_lat), (row.exit_lon, row.exit_lat)]
            )
            return self.box.intersects(ends) or self.box.intersects(shapely.from_wkb(zone))
        return self.box.intersects(shapely.Point(row.lon, row.lat))

    def rows(self, what):
        if what in ("points", "timeline_points", "gate_crossings"):
            return self.reports("track_points" if what == "points" else what)
        rows = self.lasting(what)
        if self.box is None:
            return rows
        return rows[np.array([self.reaches(what, row) for row in rows.itertuples()], bool)]

    def sailed_nm(self):
        """The length of the accepted tracks inside the period and the box."""
        tracks = self.lasting("tracks").query("is_accepted")
        ways = [self.way("tracks", row) for row in tracks.itertuples()]
        if self.box is not None:
            ways = [shapely.clip_by_rect(w, *box.bounds) for w in ways for box in self.box.geoms]
        return sum(GLOBE.geometry_length(way) for way in ways if way.length) / 1852
