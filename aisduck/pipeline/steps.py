"""The steps that make a bucket's tracks from its `legs`. A machine and a cluster run the same ones.

An incremental build adds the relation `restarts`, and what the method reads of the timeline.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from aisduck.engine.connection import load_spatial
from aisduck.engine.space import Space
from aisduck.methods import method_named
from aisduck.pipeline.audit import audit_bucket
from aisduck.pipeline.prepare import Traits, delete_context
from aisduck.pipeline.rules import rules
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits


def split(bucket: Space, settings: Settings, limits: Limits, traits: Traits) -> Counter[str]:
    """Apply the method and number the tracks, leaving the table `points`."""
    bucket.settings = settings
    method = method_named(settings.method)
    if not traits.is_incremental:
        method.consult(bucket)
    method.assign(bucket, limits)
    legs = {"legs": method.legs}
    bucket.table("method/6_rejoin/outliers", legs, is_screened=method.screen is not None)
    _make_points(bucket, legs | _verdicts(bucket, method.cuts, traits))
    audit_bucket(bucket, "times")
    counts = _count_cuts(bucket)
    bucket.drop("spans", "verdicts", *({method.legs} - {"legs"}))
    counts += bucket.reasons("outliers", "dropped")
    if traits.is_incremental:
        delete_context(bucket, "outliers", "restart_ts")
    tally = bucket.con.execute(bucket.sql("plumbing/buckets/tally")).fetchall()[0]
    counts["track_points"], counts["tracks"] = tally
    return counts


def finish(
    bucket: Space, settings: Settings, limits: Limits, traits: Traits, *, is_last: bool
) -> Counter[str]:
    """Split, then make `tracks`, `track_points` and `outliers`."""
    counts = split(bucket, settings, limits, traits)
    if is_last:
        # Or they would be spilled to disk again.
        bucket.drop("legs")
    bucket.view("plumbing/publish/track_points")
    _assess(bucket, n_slices=math.ceil(counts["track_points"] / bucket.max_rows))
    return counts


def _make_points(bucket: Space, inputs: dict[str, str]) -> None:
    if not bucket.is_presorted:
        bucket.table("method/6_rejoin/points", inputs)
        return
    # A join and a sort that must both spill can run out of memory if they are one statement.
    is_outsized = bucket.count("legs") > 2 * bucket.max_rows
    kind = "table" if is_outsized else "view"
    bucket.define(kind, "unsorted_points", bucket.sql("method/6_rejoin/points", inputs))
    bucket.table("plumbing/shortcuts/sorted_points", name="points")
    bucket.drop(*["unsorted_points"] * is_outsized)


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
    bucket.drop("crossing_lines")
