"""The build of an update: that of the last build, with its options and its thresholds."""

from dataclasses import replace

from aisduck.engine.connection import Connection
from aisduck.methods import method_named
from aisduck.pipeline.builder import build
from aisduck.pipeline.pending import is_behind
from aisduck.pipeline.runs import has_its_files, last_run
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.wording.voice import arg


def build_on(con: Connection, reporter: Reporter, *, refit: bool) -> None:
    """Take in what has been loaded since the last build. With none, build with the defaults."""
    run = last_run(con)
    settings = run.settings if run else Settings()
    learns = method_named(settings.method).learns
    if refit and not learns:
        reporter.note(f"Method {settings.method} has no thresholds for {arg('refit')} to learn.")
    if run and refit and learns:
        build(con, replace(settings, thresholds="fit"), None, reporter)
    elif not is_behind(con):
        return
    elif run is None:
        build(con, settings, None, reporter)
    else:
        if not run.has_our_versions:
            reporter.note("Another release made the last build, so all is built again this once.")
        elif not has_its_files(con, run):
            reporter.note("A file has been replaced since the last build, so all is built again.")
        is_fitted = learns and settings.thresholds == "fit"
        fitted_run_id = (run.fitted_run_id or run.run_id) if is_fitted else None
        limits = Limits.stored(con) if learns else None
        build(con, settings, limits, reporter, fitted_run_id=fitted_run_id)
