"""Computes the last build again the plain way, and compares it with what is stored."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from aisduck.engine.connection import Connection, scalar
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.store.additions import removals
from aisduck.engine.store.schema import (
    PLACE_COLUMNS,
    TIMELINE_TABLES,
    column_names,
    of_files,
)
from aisduck.errors import AisduckError, UsageError
from aisduck.pipeline.check_answers import answer_tables, compare_answers
from aisduck.pipeline.differences import Difference, differences
from aisduck.pipeline.prepare import Traits
from aisduck.pipeline.publish import published_vessels
from aisduck.pipeline.runs import Run, bucket_tables, built_run, file_ids, has_its_input
from aisduck.pipeline.upgrade import edit_warning, how_to_catch_up, how_to_rebuild, release_warning
from aisduck.pipeline.workshop import Workshop, local_workshop, make_vessels
from aisduck.reporter import Reporter
from aisduck.thresholds.limits import Limits, Threshold
from aisduck.wording.notebook import Shown
from aisduck.wording.voice import arg

_TABLES = ("track_points", "outliers", "tracks", "stops", "voyages", "vessels")
_NEW_TABLES = tuple(name for name in TIMELINE_TABLES if name not in _TABLES)
_PLACES: dict[str, Sequence[str]] = {table: names[1:] for table, names in PLACE_COLUMNS.items()}


@dataclass(frozen=True)
class Check(Shown):
    """What `aisduck check` prints. It is true if nothing differs."""

    ok: bool
    is_sample: bool
    vessels: int
    positions: int
    tracks: int
    differing_vessels: list[int]
    differences: list[Difference]

    def __bool__(self) -> bool:
        return self.ok


def check(con: Connection, db: Path, sample: int | None, reporter: Reporter) -> Check:
    """Check all vessels, or `sample` of them. Works on a read-only connection."""
    if sample is not None and sample < 1:
        raise UsageError(f"{arg('sample')} takes a number of vessels, 1 or more.")
    run = _checkable_run(con, db, reporter)
    limits = Limits.stored(con)
    with scratch(con, run.settings, run.file_ids) as top:
        n_vessels = scalar(con, f"select count(distinct mmsi) from {top.ref('file_vessels')}")
        is_sample = sample is not None and sample < n_vessels
        chosen = f"where mmsi in (from {top.ref('sample')})" if is_sample else ""
        if is_sample:
            top.table("plumbing/check/sample", run_id=run.run_id, n_vessels=sample)
        make_vessels(top)
        top.define("table", "vessels", f"from {top.ref('vessels')} {chosen}")
        top.define("view", "chosen_positions", f"from {top.ref('positions')} {chosen}")
        inputs = {"positions": "chosen_positions"}
        with local_workshop(top, Traits(), reporter, inputs, is_plain=True) as shop:
            if is_sample and run.has_halts:
                shop.known_halts = f"from {stored(con, 'halts')}"
            counts = shop.finish(run.settings, limits)
            if run.has_timeline:
                shop.draw_timeline()
            with reporter.stage("compare"):
                found = _compare_tables(shop, run, chosen, reporter)
            if not is_sample:
                found = (
                    _compare_thresholds(shop, run, limits) + found + _compare_counts(run, counts)
                )
        # They are worked out from the stored timeline, which must be right for that.
        if not found and run.has_timeline:
            found = compare_answers(con, run, chosen, reporter)
    if found and run.predates_sittings and run.has_halts:
        reporter.note(
            f"Warning: aisduck {run.aisduck_version} built this, and judged a vessel's reports in "
            f"other portions. Over several days that alone gives small differences. "
            + how_to_rebuild()
        )
    if run.predates_true_hulls and any(each.what == "tracks" for each in found):
        reporter.note(
            f"Warning: aisduck {run.aisduck_version} built this, and could give a thin track that "
            "repeats a position too small a hull."
        )
    return Check(
        ok=not found,
        is_sample=is_sample,
        vessels=min(sample or n_vessels, n_vessels),
        positions=counts["positions"],
        tracks=counts["tracks"],
        differing_vessels=sorted({each.mmsi for each in found if each.mmsi is not None}),
        differences=found,
    )


def _checkable_run(con: Connection, db: Path, reporter: Reporter) -> Run:
    run, files = built_run(con), file_ids(con)
    if not has_its_input(con, run):
        raise AisduckError(
            "The tracks cannot be checked: a file that they were built from has been replaced "
            f"or has grown since. {how_to_catch_up()}"
        )
    if run.predates_timeline and run.settings.method == "continuity":
        raise AisduckError(
            f"The tracks cannot be checked: aisduck {run.aisduck_version} built them, and method "
            f"continuity has changed since. Build them again with: {run.settings.command(db)}"
        )
    missing = removals(con, (*_tables(run), "thresholds", *answer_tables(con)))
    # A file of an earlier format, opened read-only, has not got the later columns.
    later = [f"column {t}.{c}" for t, names in _later_columns(con).items() for c in names]
    if missing := [each for each in missing if each not in later]:
        raise AisduckError(
            f"The tracks cannot be checked: the file has no {missing[0]}. Build them again "
            f"with: {run.settings.command(db)}"
        )
    n_stored, n_loaded = (
        scalar(con, f"select coalesce({total}, 0) {of_files(f'main.{table}', run.file_ids)}")
        for total, table in [("count(*)", "positions"), ("sum(n_positions)", "files")]
    )
    if warning := edit_warning(n_stored, n_loaded):
        reporter.note(f"Warning: {warning}")
    if run.predates_timeline:
        reporter.note(f"Warning: {release_warning(run)} Only the tracks are checked.")
    if run.file_ids != files:
        reporter.note("Warning: files that were loaded after the last build are left out.")
    return run


def _tables(run: Run) -> tuple[str, ...]:
    """Those that this release can make as that build did."""
    if run.predates_timeline:
        return tuple(name for name in _TABLES if name not in TIMELINE_TABLES)
    return _TABLES + (("timeline", "exceptions") if run.predates_sittings else _NEW_TABLES)


def _later_columns(con: Connection) -> dict[str, Sequence[str]]:
    """The columns that came with the answers, if the last build's release had none."""
    if not built_run(con).predates_answers:
        return {}
    return {"vessels": ("flag", "mmsi_class", "is_ship")} | _PLACES


def _compare_tables(shop: Workshop, run: Run, chosen: str, reporter: Reporter) -> list[Difference]:
    top, tables = shop.top, _tables(run)
    sides = {"expected": {}, "stored": {n: f"from {stored(top.con, n)} {chosen}" for n in tables}}
    for name in tables:
        is_made = name in ("vessels", *bucket_tables(run.settings))
        is_made &= not (name == "exceptions" and run.predates_sittings and not run.has_timeline)
        source = shop.ref(name) if is_made else f"{stored(top.con, name)} limit 0"
        sides["expected"][name] = f"from {source}"
    sides["expected"]["vessels"] = published_vessels(top, shop.shared_vessels())
    for side, queries in sides.items():
        for name, query in queries.items():
            # A line can be megabytes long.
            hashed = "replace (hash(geom) as geom)" * ("geom" in column_names(name))
            top.define("view", f"{side}_{name}", f"select * {hashed} from ({query})")
        inputs = {name: f"{side}_{name}" for name in queries}
        top.view("plumbing/check/reports", inputs, name=f"{side}_reports")
    apart = _PLACES | _later_columns(top.con)
    columns = {"reports": ["mmsi", "ts", "lat", "lon"]}
    columns |= {n: [c for c in column_names(n) if c not in apart.get(n, ())] for n in tables}
    found = []
    for done, (name, names) in enumerate(columns.items()):
        reporter.progress("Comparing", done, len(columns))
        found += differences(top, name, names)
    named = f"select mmsi, vessel_id from {shop.ref('vessels')} where vessel_id is not null"
    ids = dict(top.con.execute(named).fetchall())
    return [replace(each, vessel_id=ids.get(each.mmsi)) for each in found]


def _compare_thresholds(shop: Workshop, run: Run, limits: Limits) -> list[Difference]:
    if run.settings.thresholds != "fit" or run.fitted_run_id:
        return []
    fitted = shop.fit(run.settings).rows
    missing = sum(not any(_is_alike(a, b) for b in limits.rows) for a in fitted)
    unexpected = sum(not any(_is_alike(a, b) for b in fitted) for a in limits.rows)
    return [Difference("thresholds", None, missing, unexpected)] if missing or unexpected else []


def _is_alike(one: Threshold, other: Threshold) -> bool:
    return all(
        math.isclose(a, b, abs_tol=1e-8) if type(a) is type(b) is float else a == b
        for a, b in zip(one, other, strict=True)
    )


def _compare_counts(run: Run, counts: Counter[str]) -> list[Difference]:
    missing, unexpected = counts - run.counts, run.counts - counts
    return [
        Difference(f"runs.counts.{name}", None, missing[name], unexpected[name])
        for name in sorted(missing | unexpected)
    ]
