"""The build of an update: that of the last build, with its options and its thresholds."""

from dataclasses import replace

from aisduck.engine.connection import Connection
from aisduck.methods import method_named
from aisduck.pipeline.builder import build
from aisduck.pipeline.pending import is_behind
from aisduck.pipeline.runs import Run, fitted_counts, has_its_files, last_run
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.wording.voice import arg

# Thresholds that an update had to fit itself are kept only once they rest on so many pairs.
_SETTLED_PAIRS = 10_000


def build_on(con: Connection, reporter: Reporter, *, refit: bool) -> None:
    """Take in what has been loaded since the last build. With none, build with the defaults."""
    run = last_run(con)
    settings = run.settings if run else Settings()
    learns = method_named(settings.method).learns
    is_fitted = learns and settings.thresholds == "fit"
    if refit and not learns:
        reporter.note(f"Method {settings.method} has no thresholds for {arg('refit')} to learn.")
    if run and refit and learns:
        build(con, replace(settings, thresholds="fit"), None, reporter)
    elif not is_behind(con):
        return
    elif run is None or (is_fitted and _is_provisional(con, run)):
        reporter.note(
            f"The thresholds are fitted at each update until they rest on {_SETTLED_PAIRS:,} pairs "
            "of reports. Until then, tracks can be renumbered."
        )
        build(con, settings, None, reporter, fitted_run_id=run.run_id + 1 if run else 1)
    else:
        if not run.has_our_versions:
            reporter.note("Another release made the last build, so all is built again this once.")
        elif not has_its_files(con, run):
            reporter.note("A file has been replaced since the last build, so all is built again.")
        fitted_run_id = (run.fitted_run_id or run.run_id) if is_fitted else None
        limits = Limits.stored(con) if learns else None
        build(con, settings, limits, reporter, fitted_run_id=fitted_run_id)


def _is_provisional(con: Connection, run: Run) -> bool:
    """Whether there are no thresholds to keep, or only those of a receiver's first minutes."""
    n_pairs = fitted_counts(con, run)["pairs"]
    return not n_pairs or (run.fitted_run_id == run.run_id and n_pairs < _SETTLED_PAIRS)
