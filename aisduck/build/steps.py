"""The steps that run on each bucket, in order. A machine and a cluster run the same ones.

A bucket starts with the relations `positions`, `files` and `vessels`. An incremental build adds
`restarts` and the `earlier_` rows that it keeps.
"""

import math
from collections import Counter
from dataclasses import dataclass

from aisduck.build.rules import rules
from aisduck.build.space import Space
from aisduck.methods import method_named
from aisduck.settings import Settings
from aisduck.store.engine import load_spatial
from aisduck.store.schema import BUCKET_TABLES
from aisduck.thresholds.limits import Limits

PREPARED = ("legs", "spells")
FINISHED = (*(name for name in BUCKET_TABLES if name not in PREPARED), "shared_vessels")


@dataclass(frozen=True)
class Traits:
    """What the input holds, so that steps it has no use for can be left out."""

    has_coarse_fixes: bool = True
    has_files_without_sog: bool = True
    is_incremental: bool = False


def prepare(bucket: Space, traits: Traits) -> Counter[str]:
    """Filter, sort once, and keep `legs` and `spells`. Counts the reports by outcome."""
    bucket.view("filter/screened_positions", **vars(traits))
    bucket.table("build/sorted_positions")
    bucket.table("stops/spells")
    counts = bucket.reasons("sorted_positions", "filtered")
    counts["positions"] = bucket.count("sorted_positions")

    bucket.view("build/crowded_positions")
    bucket.view(
        "filter/deduplicated_positions",
        {"screened_positions": "crowded_positions"},
        tie_breaks=["second"],
    )
    bucket.table("build/repeats")
    counts += bucket.reasons("repeats", "filtered")
    bucket.con.execute(bucket.sql("build/delete_repeats"))
    if traits.is_incremental:
        _delete_context(bucket, "sorted_positions", time="ts", restart="predecessor_ts")
        _delete_context(bucket, "spells", time="start_ts", restart="spells_restart_ts")

    bucket.view("build/kept", {"rows": "sorted_positions"}, name="binned_positions")
    bucket.table("pairs/legs")
    bucket.drop("sorted_positions", "repeats")
    counts["kept"] = bucket.count("legs")
    return counts


def split(bucket: Space, settings: Settings, limits: Limits, traits: Traits) -> Counter[str]:
    """Apply the method and number the tracks, leaving the table `points`."""
    bucket.settings = settings
    bucket.define("table", "shared_vessels", "select null::bigint as mmsi limit 0")
    counts = method_named(settings.method).assign(bucket, limits)
    bucket.table("tracks/points", is_incremental=traits.is_incremental)
    counts += bucket.reasons("outliers", "dropped")
    if traits.is_incremental:
        _delete_context(bucket, "outliers", time="ts", restart="restart_ts")
    tally = bucket.con.execute(bucket.sql("tracks/tally")).fetchall()[0]
    counts["track_points"], counts["tracks"] = tally
    return counts


def finish(bucket: Space, settings: Settings, limits: Limits, traits: Traits) -> Counter[str]:
    """Split, then make every table in `FINISHED`."""
    counts = split(bucket, settings, limits, traits)
    bucket.view("tracks/track_points")
    _assess(bucket, n_slices=math.ceil(counts["track_points"] / bucket.max_rows))
    for name in ("spells", "tracks", "track_points"):
        earlier = f" union all by name from {bucket.ref(f'earlier_{name}')}"
        whole = f"from {bucket.ref(name)}" + (earlier if traits.is_incremental else "")
        bucket.define("view", f"all_{name}", whole)
    bucket.table("stops/stops")
    bucket.table("stops/voyages")
    return counts


def _delete_context(bucket: Space, table: str, **where: str) -> None:
    """Take out rows from before the restart, which were read only to judge those after it."""
    bucket.con.execute(bucket.sql("incremental/delete", {"rows": table}, before=True, **where))


def _assess(bucket: Space, n_slices: int) -> None:
    """Make `tracks`. Lists cannot spill to disk, so an outsized vessel is done in slices."""
    load_spatial(bucket.con)
    bucket.view("tracks/crossing_tracks")
    bucket.table("tracks/crossing_lines")
    cuts = method_named(bucket.settings.method).cuts
    names = [
        ", ".join(name for bit, name in enumerate(cuts) if mask >> bit & 1)
        for mask in range(2 ** len(cuts))
    ]
    for part in range(max(n_slices, 1)):
        bucket.view("tracks/outlines", n_slices=n_slices, slice=part)
        bucket.view("tracks/hulls")
        query = bucket.sql("tracks/tracks", cut_names=names, rules=rules(bucket.settings))
        if part == 0:
            bucket.define("table", "tracks", query)
        else:
            bucket.con.execute(f"insert into {bucket.ref('tracks')}\n{query}")
