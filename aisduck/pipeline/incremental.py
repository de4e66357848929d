"""With the last build's thresholds, makes again only what new reports can change."""

from functools import partial

from aisduck.engine.connection import Connection, transaction
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.store.schema import (
    BUCKET_TABLES,
    TRACK_TABLES,
    create_table,
    is_view,
)
from aisduck.engine.templates import render
from aisduck.methods import method_named
from aisduck.pipeline import publish
from aisduck.pipeline.answers import answering
from aisduck.pipeline.audit import AuditError, audit_stored
from aisduck.pipeline.pending import grown_files
from aisduck.pipeline.reanswer import Sequel
from aisduck.pipeline.redraw import join_voyages, redraw
from aisduck.pipeline.retrack import retrack
from aisduck.pipeline.runs import (
    Run,
    bucket_tables,
    file_ids,
    has_its_files,
    is_current,
    last_run,
    record_run,
)
from aisduck.pipeline.splice import Splice
from aisduck.pipeline.workshop import make_vessels
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits


def extensible_run(con: Connection, settings: Settings, limits: Limits | None) -> Run | None:
    """The last build, if reports were only added since and nothing else has changed."""
    run = last_run(con)
    if run is None or run.settings != settings or not run.has_our_versions:
        return None
    if method_named(settings.method).learns and (
        limits is None or set(Limits.stored(con).rows) != set(limits.rows)
    ):
        return None
    if not has_its_files(con, run) or is_current(con, run) or is_view(con, "tracks"):
        return None
    return None if con.execute(render("plumbing/incremental/speeds_came")).fetchall() else run


def extend(con: Connection, run: Run, reporter: Reporter, fitted_run_id: int | None) -> bool:
    """Bring the results of `run` up to date. They are those of a full build.

    Returns False, and changes nothing, if the stored tracks are no longer those of `run`.
    """
    try:
        _extend(con, run, reporter, fitted_run_id)
    except AuditError:
        if _is_intact(con, run):
            raise
        reporter.note("Warning: the stored tables have been edited, so all is built again.")
        return False
    return True


def _is_intact(con: Connection, run: Run) -> bool:
    tables = {"recent_positions": "positions", "stored_revisions": "revisions"}
    seen = render(
        "plumbing/incremental/built_positions",
        lambda name: stored(con, tables[name]),
        built_files=sorted(run.file_ids),
        has_revisions=bool(grown_files(con)),
    )
    try:
        audit_stored(con, run.counts, seen, has_timeline=run.has_timeline)
    except AuditError:
        return False
    return True


def _extend(con: Connection, run: Run, reporter: Reporter, fitted_run_id: int | None) -> None:
    settings, limits = run.settings, Limits.stored(con)
    publish.warn_of_losses(
        con, reporter, ("vessels", "thresholds", "places", "port_calls", "encounters")
    )
    with scratch(con, settings) as top:
        for name in ("vessels", "revisions", "filter_tally", *BUCKET_TABLES):
            top.define("view", f"stored_{name}", f"from {stored(con, name)}")
        traits = make_vessels(top)
        top.table("plumbing/incremental/news", built_files=sorted(run.file_ids))
        splices: dict[str, Splice] = {}
        exceptions = f"from {top.ref('stored_exceptions')}"
        if judged := [name for name in bucket_tables(settings) if name not in TRACK_TABLES]:
            with reporter.stage("timeline"):
                top.define("table", "todo", f"from {top.ref('news')}")
                splices = redraw(top, judged, traits, reporter)
            exceptions = splices["exceptions"].whole()
        top.define("view", "all_exceptions", exceptions)
        top.table("timeline/2_judge/shared_vessels", {"exceptions": "all_exceptions"})
        retracked, counts = retrack(top, run, limits, traits, splices, reporter)
        splices |= retracked
        if run.has_timeline:
            with reporter.stage("timeline"):
                splices |= join_voyages(top, splices)
        sequel = partial(Sequel, build=top, new_files=file_ids(con) - run.file_ids)
        with (
            answering(top, lambda name: splices[name].whole(), reporter, sequel) as store_answers,
            reporter.stage("store tracks"),
            transaction(con),
        ):
            for splice in splices.values():
                splice.store()
            store_answers()
            create_table(con, "filter_tally")
            con.execute(f"insert into {stored(con, 'filter_tally')} from {top.ref('new_tally')}")
            publish.replace_definitions(con, top, f"from {top.ref('shared_vessels')}", limits)
            record_run(con, settings, counts, is_incremental=True, fitted_run_id=fitted_run_id)
            audit_stored(con, counts, has_timeline=run.has_timeline)
