"""A bucket's visits to zones and crossings of gates."""

from aisduck.engine.connection import scalar
from aisduck.engine.space import Space
from aisduck.errors import AisduckError

PASSAGES = ("zone_visits", "gate_crossings")


def find_passages(bucket: Space, top: Space) -> None:
    """Make `PASSAGES` and `clearings` from `legs` and `stops`, and `top`'s `zones` and `edges`."""
    for name in ("zones", "edges"):
        bucket.define("view", name, f"from {top.ref(name)}")
    bucket.tables("answers/3_zones", "logged_legs", "brushes", "stretch_ends")
    bucket.table("answers/3_zones/insides", {"points": "stretch_ends"}, name="ends_inside")
    bucket.tables("answers/3_zones", "events", "gate_crossings", "spans", "brushed_stops")
    mmsi = scalar(bucket.con, f"select mmsi from {bucket.ref('spans')} where n_events != 2")
    if mmsi is not None:
        raise AisduckError(
            f"MMSI {mmsi} seems to enter a zone and leave it unequally often. This is a bug in "
            "aisduck; please report it, with the zone. Nothing was stored."
        )
    bucket.table("answers/3_zones/insides", {"points": "brushed_stops"}, name="centres_inside")
    bucket.tables("answers/3_zones", "visits", "zone_visits")
    bucket.table("plumbing/seams/clearings")
    bucket.drop("logged_legs", "brushes", "events", "spans", "visits")
