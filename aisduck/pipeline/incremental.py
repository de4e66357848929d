"""With saved thresholds, rebuilds only what new files can change."""

from collections import Counter
from dataclasses import replace

from aisduck.engine.connection import Connection, transaction
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.space import Space
from aisduck.engine.store.schema import BUCKET_TABLES, create_table, is_view, of_files
from aisduck.engine.templates import render
from aisduck.pipeline import publish
from aisduck.pipeline.audit import AuditError, audit_stored
from aisduck.pipeline.runs import Run, file_ids, last_run, record_run
from aisduck.pipeline.steps import Traits
from aisduck.pipeline.workshop import local_workshop, make_vessels
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits

# For each table: its time column, and the column of `restarts` from which it is rebuilt.
# Stops and voyages are cheap to make again for the whole vessel.
_REBUILT_FROM = {
    "track_points": {"time": "ts", "restart": "restart_ts"},
    "outliers": {"time": "ts", "restart": "restart_ts"},
    "tracks": {"time": "start_ts", "restart": "restart_ts"},
    "spells": {"time": "start_ts", "restart": "spells_restart_ts"},
}


def extensible_run(con: Connection, settings: Settings, limits: Limits | None) -> Run | None:
    """The last build, if files were only added since and nothing else has changed."""
    run = last_run(con)
    if run is None or limits is None or None in limits.uppers("gap_s") or is_view(con, "tracks"):
        return None
    is_alike = run.settings == settings and set(Limits.stored(con).rows) == set(limits.rows)
    return run if is_alike and run.has_our_versions and run.file_ids < file_ids(con) else None


def extend(con: Connection, run: Run, limits: Limits, reporter: Reporter) -> bool:
    """Bring the tracks of `run` up to date. The result is that of a full build.

    Returns False, and changes nothing, if the stored tracks are no longer those of `run`.
    """
    try:
        _extend(con, run, limits, reporter)
    except AuditError:
        if _is_intact(con, run):
            raise
        reporter.note("Warning: the stored tables have been edited, so all is built again.")
        return False
    return True


def _is_intact(con: Connection, run: Run) -> bool:
    try:
        audit_stored(con, run.counts, run.file_ids)
    except AuditError:
        return False
    return True


def _extend(con: Connection, run: Run, limits: Limits, reporter: Reporter) -> None:
    settings = run.settings
    publish.warn_of_losses(con, reporter, ("vessels", "thresholds"))
    with scratch(con, settings) as top:
        traits = replace(make_vessels(top), is_incremental=True)
        with reporter.stage("find what changes"):
            inputs = _find_changes(top, run, limits)
            superseded = _counts_without_new_files(top, run, limits, traits, inputs)
        with local_workshop(top, traits, reporter, inputs) as shop:
            counts = run.counts.copy()
            counts.update(shop.finish(settings, limits))
            counts.subtract(superseded)
            shop.ref("filter_tally")
            top.define("view", "stored_tally", f"from {stored(con, 'filter_tally')}")
            top.table("plumbing/audit/extended_tally")
            with reporter.stage("store tracks"), transaction(con):
                for name in BUCKET_TABLES:
                    _delete_superseded(top, name)
                publish.append_results(con, shop)
                create_table(con, "filter_tally")
                tally = top.ref("extended_tally")
                con.execute(f"insert into {stored(con, 'filter_tally')} from {tally}")
                publish.replace_definitions(con, shop, settings, limits)
                record_run(con, settings, counts, is_incremental=True)
                audit_stored(con, counts)


def _find_changes(top: Space, run: Run, limits: Limits) -> dict[str, str]:
    """Define what the buckets need, and return its names."""
    for name in ("vessels", *_REBUILT_FROM):
        top.define("view", f"stored_{name}", f"from {stored(top.con, name)}")
    max_gap_s = max(gap or 0.0 for gap in limits.uppers("gap_s"))
    top.table(
        "plumbing/incremental/restarts", built_files=sorted(run.file_ids), max_gap_s=max_gap_s
    )
    top.table("plumbing/incremental/recent_positions")
    top.table("plumbing/incremental/sizes")
    inputs = {"positions": "recent_positions", "sizes": "sizes", "restarts": "restarts"}
    for name in ("tracks", "track_points", "spells"):
        earlier = inputs[f"earlier_{name}"] = f"earlier_{name}"
        top.view(
            "plumbing/incremental/earlier",
            {"stored": f"stored_{name}"},
            name=earlier,
            **_REBUILT_FROM[name],
        )
    return inputs


def _counts_without_new_files(
    top: Space, run: Run, limits: Limits, traits: Traits, inputs: dict[str, str]
) -> Counter[str]:
    """What the same stretch counted for in the last build. Leaves `superseded_tally`.

    Both passes begin at the same report, so whatever the cut there distorts cancels out.
    """
    top.define("view", "built_positions", of_files(top.ref("recent_positions"), run.file_ids))
    before = inputs | {"positions": "built_positions", "vessels": "stored_vessels"}
    with local_workshop(top, traits, Reporter(), before) as shop:
        top.define("table", "superseded_tally", shop.fleet.whole("filter_tally"))
        return shop.split(run.settings, limits)


def _delete_superseded(top: Space, name: str) -> None:
    relations = {"rows": stored(top.con, name), "restarts": top.ref("restarts")}
    where = _REBUILT_FROM.get(name, {"time": ""})
    top.con.execute(
        render("plumbing/incremental/delete", relations.__getitem__, before=False, **where)
    )
