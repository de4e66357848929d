"""A bucket's first steps, which need no thresholds: filter, sort and pair.

A bucket starts with the relations `positions`, `files` and `vessels`.
"""

from collections import Counter
from dataclasses import dataclass

from aisduck.engine.connection import transaction
from aisduck.engine.space import Space
from aisduck.methods.base import make_legs
from aisduck.pipeline.audit import audit_bucket

PREPARED = ("legs", "filter_tally")


@dataclass(frozen=True)
class Traits:
    """What the input holds, so that steps it has no use for can be left out."""

    has_coarse_fixes: bool = True
    has_files_without_sog: bool = True
    is_incremental: bool = False


def prepare(bucket: Space, traits: Traits) -> Counter[str]:
    """Filter and sort, and keep the tables in `PREPARED`. Counts the reports by outcome."""
    sort(bucket, traits, is_shared=False)
    return pair(bucket, traits)


def sort(bucket: Space, traits: Traits, *, is_shared: bool) -> None:
    """Make `sorted_positions`: for the method alone, or to be shared with the timeline."""
    _define_screen(bucket, traits)
    bucket.table("plumbing/shortcuts/sorted_positions", is_shared=is_shared)


def pair(bucket: Space, traits: Traits) -> Counter[str]:
    """The rest of `prepare`, which uses up `sorted_positions`."""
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
        delete_context(bucket, "sorted_positions", "predecessor_ts")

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


def delete_context(bucket: Space, table: str, restart: str) -> None:
    """Delete the rows that an incremental build has read only for what follows them."""
    query = bucket.sql("plumbing/incremental/delete_context", {"rows": table}, restart=restart)
    bucket.con.execute(query)
