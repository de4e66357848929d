"""The steps that run on each bucket, in order. A machine and a cluster run the same ones.

A bucket starts with the relations `positions`, `files` and `vessels`. An incremental build adds
`restarts`, and what the method reads of the timeline. The timeline's own steps are in
aisduck/timeline/steps.py.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from aisduck.engine.connection import load_spatial, transaction
from aisduck.engine.space import Space
from aisduck.methods import method_named
from aisduck.methods.base import make_legs
from aisduck.pipeline.audit import audit_bucket
from aisduck.pipeline.rules import rules
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits

PREPARED = ("legs", "filter_tally")


@dataclass(frozen=True)
class Traits:
    """What the input holds, so that steps it has no use for can be left out."""

    has_coarse_fixes: bool = True
    has_files_without_sog: bool = True
    is_incremental: bool = False


def prepare(bucket: Space, traits: Traits) -> Counter[str]:
    """Filter and sort, and keep the tables in `PREPARED`. Counts the reports by outcome."""
    _define_screen(bucket, traits)
    bucket.table("plumbing/shortcuts/sorted_positions")
    counts = bucket.reasons("sorted_positions", "filtered")
    counts["positions"] = bucket.count("sorted_positions")

    # A rowid is promised to stay the same only within a transaction.
    with transaction(bucket.con):
        bucket.table("plumbing/shortcuts/crowded_positions")
        audit_bucket(bucket, "repeated_rows")
        bucket.view(
            "method/1_filter/deduplicated_positions", {"screened_positions": "crowded_positions"}
        )
        bucket.table("plumbing/shortcuts/repeats")
        bucket.table("plumbing/audit/filter_tally", sources=["sorted_positions", "repeats"])
        bucket.con.execute(bucket.sql("plumbing/shortcuts/delete_repeats"))
    counts += bucket.reasons("repeats", "filtered")
    if traits.is_incremental:
        _delete_context(bucket, "sorted_positions", "predecessor_ts")

    bucket.view("method/baselines/survivors", {"rows": "sorted_positions"}, name="binned_positions")
    make_legs(bucket, "table")
    bucket.drop("sorted_positions", "crowded_positions", "repeats")
    counts["kept"] = bucket.count("legs")
    return counts


def define_filter(space: Space) -> None:
    """Define the public views of the filter, which take no short cut."""
    _define_screen(space, Traits())
    space.view("method/1_filter/deduplicated_positions")
    space.view("method/1_filter/filtered_positions")
    space.view("method/1_filter/clean_positions")
    space.view("method/2_vessels/binned_positions")


def _define_screen(space: Space, traits: Traits) -> None:
    for step in ("coarse_fixes", "speeds", "screened_positions"):
        space.view(f"method/1_filter/{step}", **vars(traits))


def prepare_plainly(bucket: Space) -> Counter[str]:
    """Make `legs` from the public views. Counts as `prepare` does."""
    define_filter(bucket)
    make_legs(bucket, "table")
    counts = bucket.reasons("filtered_positions", "filtered")
    counts["positions"] = bucket.count("positions")
    counts["kept"] = bucket.count("legs")
    return counts


def split(bucket: Space, settings: Settings, limits: Limits, traits: Traits) -> Counter[str]:
    """Apply the method and number the tracks, leaving the table `points`."""
    bucket.settings = settings
    method = method_named(settings.method)
    if not traits.is_incremental:
        method.consult(bucket)
    method.assign(bucket, limits)
    legs = {"legs": method.legs}
    bucket.table("method/6_rejoin/outliers", legs, is_screened=method.screen is not None)
    bucket.table("method/6_rejoin/points", legs | _verdicts(bucket, method.cuts, traits))
    audit_bucket(bucket, "times")
    counts = _count_cuts(bucket)
    bucket.drop("spans", "verdicts", *({method.legs} - {"legs"}))
    counts += bucket.reasons("outliers", "dropped")
    if traits.is_incremental:
        _delete_context(bucket, "outliers", "restart_ts")
    tally = bucket.con.execute(bucket.sql("plumbing/buckets/tally")).fetchall()[0]
    counts["track_points"], counts["tracks"] = tally
    return counts


def finish(bucket: Space, settings: Settings, limits: Limits, traits: Traits) -> Counter[str]:
    """Split, then make `tracks`, `track_points` and `outliers`."""
    counts = split(bucket, settings, limits, traits)
    bucket.view("plumbing/publish/track_points")
    _assess(bucket, n_slices=math.ceil(counts["track_points"] / bucket.max_rows))
    return counts


def _verdicts(bucket: Space, tests: Sequence[str], traits: Traits) -> dict[str, str]:
    """The relation that `points` is to read as `verdicts`."""
    source = "verdicts"
    if traits.is_incremental:
        bucket.view("plumbing/incremental/continued")
        source = "continued"
    if bucket.is_presorted:
        names = [", ".join(some) for n in range(len(tests) + 1) for some in combinations(tests, n)]
        bucket.view("plumbing/shortcuts/coded_verdicts", {"verdicts": source}, cut_names=names)
        source = "coded_verdicts"
    return {"verdicts": source}


def _count_cuts(bucket: Space) -> Counter[str]:
    counts: Counter[str] = Counter()
    for cut, n, n_reports in bucket.con.execute(
        bucket.sql("plumbing/buckets/cut_counts")
    ).fetchall():
        counts["segments"] += n
        counts["split_points"] += n if cut else 0
        # No leg ends at a vessel's first report.
        counts["pairs"] += n_reports - (0 if cut else n)
        counts.update({f"cut.{test}": n for test in cut.split(", ")} if cut else {})
    return counts


def _delete_context(bucket: Space, table: str, restart: str) -> None:
    query = bucket.sql("plumbing/incremental/delete_context", {"rows": table}, restart=restart)
    bucket.con.execute(query)


def _assess(bucket: Space, n_slices: int) -> None:
    """Make `tracks`. Lists cannot spill to disk, so an outsized vessel is done in slices."""
    load_spatial(bucket.con)
    bucket.view("method/7_tracks/track_legs")
    bucket.table("method/7_tracks/crossing_lines")
    for step in ("directions", "turns", "measures", "lines", "outlines", "hulls"):
        bucket.view(f"method/7_tracks/{step}")
    query = bucket.sql("method/7_tracks/tracks", rules=rules(bucket.settings))
    for part in range(max(n_slices, 1)):
        if n_slices > 1:
            bucket.view("plumbing/buckets/slice", n_slices=n_slices, slice=part)
            bucket.view("method/7_tracks/track_legs", {"points": "slice"})
        bucket.extend("tracks", query, is_first=part == 0)
