"""A whole build: from what is stored to published tracks, or no change at all."""

from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from functools import partial

from aisduck.engine.connection import Connection
from aisduck.engine.store.compaction import reclaim, written_once
from aisduck.engine.store.schema import BUCKET_TABLES, create_table
from aisduck.pipeline import publish
from aisduck.pipeline.answers import answering
from aisduck.pipeline.audit import audit_stored
from aisduck.pipeline.incremental import extend, extensible_run
from aisduck.pipeline.rules import check_rules
from aisduck.pipeline.runs import Run, bucket_tables, file_ids, last_run, record_run, rewrite_runs
from aisduck.pipeline.workshop import Workshop, workshop
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.thresholds.saved import read_limits

_LARGE_TABLES = ("track_points", "tracks", "timeline")


def resolve(settings: Settings) -> tuple[Settings, Limits | None]:
    """Check what can be checked before any long work, and read thresholds that are not fitted.

    Saved thresholds bring their own α and length bins.
    """
    check_rules(settings)
    if settings.thresholds == "fit":
        return settings, None
    limits = read_limits(settings)
    alpha = limits.rows[0].alpha or settings.alpha
    return replace(settings, alpha=alpha, length_bins=tuple(sorted({0, *limits.bins}))), limits


def build(
    con: Connection,
    settings: Settings,
    limits: Limits | None,
    reporter: Reporter,
    n_buckets: int | None = None,
    fitted_run_id: int | None = None,
) -> None:
    """Build tracks from all stored positions. Without `limits`, they are fitted.

    `fitted_run_id` is for an update to say which build has fitted them.
    """
    run = extensible_run(con, settings, limits)
    if run and extend(con, run, reporter, fitted_run_id):
        return
    publish.warn_of_losses(con, reporter)
    will_judge = not settings.tracks_only
    with workshop(con, settings, reporter, n_buckets=n_buckets, will_judge=will_judge) as shop:
        complete(shop, settings, limits, reporter, fitted_run_id=fitted_run_id)


def build_without(
    con: Connection, run: Run, reporter: Reporter, doomed: Set[int], remove: Callable[[], None]
) -> None:
    """Repeat a build without some files. `remove` deletes them as the new tracks are stored."""
    # A thresholds file may be gone by now; the stored copy is not.
    is_refitted = run.settings.thresholds == "fit" and not run.fitted_run_id
    limits = None if is_refitted else Limits.stored(con)
    publish.warn_of_losses(con, reporter)
    files, will_judge = file_ids(con) - doomed, not run.settings.tracks_only
    with workshop(con, run.settings, reporter, files=files, will_judge=will_judge) as shop:
        complete(
            shop, run.settings, limits, reporter, first=remove, fitted_run_id=run.fitted_run_id
        )


def complete(
    shop: Workshop,
    settings: Settings,
    limits: Limits | None,
    reporter: Reporter,
    *,
    as_views: bool = False,
    first: Callable[[], None] = lambda: None,
    fitted_run_id: int | None = None,
) -> None:
    """Fit, finish, audit and publish what a workshop has prepared.

    `first` runs in the transaction that publishes.
    """
    con = shop.top.con
    limits = limits or shop.fit(settings)
    counts = shop.finish(settings, limits, is_last=True)
    if not settings.tracks_only:
        shop.draw_timeline()

    place = publish.link_results if as_views else publish.replace_results

    def store(names: Iterable[str]) -> None:
        for name in names:
            if name in bucket_tables(settings):
                place(con, shop, [name])
            else:
                create_table(con, name)

    def store_tracks() -> None:
        store(_LARGE_TABLES)

    def store_the_rest() -> None:
        store(name for name in BUCKET_TABLES if name not in _LARGE_TABLES)
        publish.replace_results(con, shop, ["filter_tally"])
        store_answers()
        publish.replace_definitions(con, shop.top, shop.shared_vessels(), limits)
        rewrite_runs(con)

    audit = partial(audit_stored, con, counts, has_timeline=not settings.tracks_only)
    with (
        answering(shop.top, shop.fleet.whole, reporter) as store_answers,
        reporter.stage("store tracks"),
    ):
        reporter.progress("Storing tracks", 0, None)
        is_rebuild = last_run(con) is not None
        with written_once(con):
            first()
            record_run(con, settings, counts, is_incremental=False, fitted_run_id=fitted_run_id)
            store_tracks()
            store_the_rest()
            audit()
        if is_rebuild:
            reclaim(con, store_tracks, store_the_rest, audit)
