"""The steps that run on each bucket, in order. A machine and a cluster run the same ones.

A bucket starts with the relations `positions`, `files` and `vessels`. An incremental build adds
`restarts` and the `earlier_` rows that it keeps.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from aisduck.engine.connection import load_spatial, transaction
from aisduck.engine.space import Space
from aisduck.engine.store.schema import BUCKET_TABLES
from aisduck.methods import method_named
from aisduck.pipeline.audit import audit_bucket
from aisduck.pipeline.rules import rules
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits

PREPARED = ("legs", "spells", "filter_tally")
FINISHED = (*(name for name in BUCKET_TABLES if name not in PREPARED), "shared_vessels")
_TIE_BREAKS = ["second", "msg_type", "heading", "nav_status", "station", "file_id"]


@dataclass(frozen=True)
class Traits:
    """What the input holds, so that steps it has no use for can be left out."""

    has_coarse_fixes: bool = True
    has_files_without_sog: bool = True
    is_incremental: bool = False


def prepare(bucket: Space, traits: Traits) -> Counter[str]:
    """Filter and sort, and keep the tables in `PREPARED`. Counts the reports by outcome."""
    bucket.view("method/1_filter/screened_positions", **vars(traits))
    bucket.table("plumbing/shortcuts/sorted_positions")
    bucket.table("timeline/spells")
    counts = bucket.reasons("sorted_positions", "filtered")
    counts["positions"] = bucket.count("sorted_positions")

    # A rowid is promised to stay the same only within a transaction.
    with transaction(bucket.con):
        bucket.table("plumbing/shortcuts/crowded_positions")
        audit_bucket(bucket, "repeated_rows")
        bucket.view(
            "method/1_filter/deduplicated_positions",
            {"screened_positions": "crowded_positions"},
            tie_breaks=["second"],
        )
        bucket.table("plumbing/shortcuts/repeats")
        bucket.table("plumbing/audit/filter_tally", sources=["sorted_positions", "repeats"])
        bucket.con.execute(bucket.sql("plumbing/shortcuts/delete_repeats"))
    counts += bucket.reasons("repeats", "filtered")
    if traits.is_incremental:
        _delete_context(bucket, "sorted_positions", time="ts", restart="predecessor_ts")
        _delete_context(bucket, "spells", time="start_ts", restart="spells_restart_ts")

    bucket.view("method/baselines/survivors", {"rows": "sorted_positions"}, name="binned_positions")
    bucket.table("method/3_pairs/legs")
    bucket.drop("sorted_positions", "crowded_positions", "repeats")
    counts["kept"] = bucket.count("legs")
    return counts


def define_filter(space: Space) -> None:
    """Define the public views of the filter, which take no short cut."""
    space.view("method/1_filter/screened_positions", **vars(Traits()))
    space.view("method/1_filter/deduplicated_positions", tie_breaks=_TIE_BREAKS)
    space.view("method/1_filter/filtered_positions")
    space.view("method/1_filter/clean_positions")
    space.view("method/2_vessels/binned_positions")


def prepare_plainly(bucket: Space) -> Counter[str]:
    """Make `legs` and `spells` from the public views. Counts as `prepare` does."""
    define_filter(bucket)
    bucket.table("method/3_pairs/legs")
    bucket.view("plumbing/shortcuts/sorted_positions")
    bucket.table("timeline/spells")
    counts = bucket.reasons("filtered_positions", "filtered")
    counts["positions"] = bucket.count("positions")
    counts["kept"] = bucket.count("legs")
    return counts


def split(bucket: Space, settings: Settings, limits: Limits, traits: Traits) -> Counter[str]:
    """Apply the method and number the tracks, leaving the table `points`."""
    bucket.settings = settings
    bucket.define("table", "shared_vessels", "select null::bigint as mmsi limit 0")
    method = method_named(settings.method)
    method.assign(bucket, limits)
    legs = {"legs": method.legs}
    bucket.table("method/6_rejoin/outliers", legs, is_screened=method.screen is not None)
    bucket.table("method/7_tracks/points", legs, is_incremental=traits.is_incremental)
    audit_bucket(bucket, "times")
    counts = _count_cuts(bucket, method.cuts)
    bucket.drop("spans", "verdicts", *({method.legs} - {"legs"}))
    counts += bucket.reasons("outliers", "dropped")
    if traits.is_incremental:
        _delete_context(bucket, "outliers", time="ts", restart="restart_ts")
    tally = bucket.con.execute(bucket.sql("plumbing/buckets/tally")).fetchall()[0]
    counts["track_points"], counts["tracks"] = tally
    return counts


def finish(bucket: Space, settings: Settings, limits: Limits, traits: Traits) -> Counter[str]:
    """Split, then make every table in `FINISHED`."""
    counts = split(bucket, settings, limits, traits)
    bucket.view("method/7_tracks/track_points")
    _assess(bucket, n_slices=math.ceil(counts["track_points"] / bucket.max_rows))
    for name in ("spells", "tracks", "track_points"):
        earlier = f" union all by name from {bucket.ref(f'earlier_{name}')}"
        whole = f"from {bucket.ref(name)}" + (earlier if traits.is_incremental else "")
        bucket.define("view", f"all_{name}", whole)
    bucket.table("timeline/stops")
    bucket.table("timeline/voyages")
    return counts


def _count_cuts(bucket: Space, tests: Sequence[str]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for cut, n, n_reports in bucket.con.execute(
        bucket.sql("plumbing/buckets/cut_counts")
    ).fetchall():
        counts["segments"] += n
        counts["split_points"] += n if cut else 0
        # No leg ends at a vessel's first report.
        counts["pairs"] += n_reports - (0 if cut else n)
        counts.update({f"cut.{test}": n for bit, test in enumerate(tests) if cut >> bit & 1})
    return counts


def _delete_context(bucket: Space, table: str, **where: str) -> None:
    """Take out rows from before the restart, which were read only to judge those after it."""
    bucket.con.execute(
        bucket.sql("plumbing/incremental/delete", {"rows": table}, before=True, **where)
    )


def _assess(bucket: Space, n_slices: int) -> None:
    """Make `tracks`. Lists cannot spill to disk, so an outsized vessel is done in slices."""
    load_spatial(bucket.con)
    bucket.view("method/7_tracks/crossing_tracks")
    bucket.table("method/7_tracks/crossing_lines")
    cuts = method_named(bucket.settings.method).cuts
    names = [
        ", ".join(name for bit, name in enumerate(cuts) if mask >> bit & 1)
        for mask in range(2 ** len(cuts))
    ]
    for part in range(max(n_slices, 1)):
        bucket.view("method/7_tracks/outlines", n_slices=n_slices, slice=part)
        bucket.view("method/7_tracks/hulls")
        query = bucket.sql("method/7_tracks/tracks", cut_names=names, rules=rules(bucket.settings))
        if part == 0:
            bucket.define("table", "tracks", query)
        else:
            bucket.con.execute(f"insert into {bucket.ref('tracks')}\n{query}")
