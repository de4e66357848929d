"""Says when stored tracks should be built again, and with which command."""

from aisduck.engine.connection import Connection
from aisduck.errors import AisduckError
from aisduck.pipeline.runs import Run, built_run, has_its_input, is_current, last_run
from aisduck.reporter import Reporter
from aisduck.wording.voice import arg, either

_FAULTY_RELEASES = frozenset({"0.1.0"})


def how_to_rebuild() -> str:
    """The way to the same build again. A bare one would drop the last build's options."""
    return either(
        "`db.build(db.settings())` rebuilds them.",
        "`aisduck info` gives the command that rebuilds them.",
    )


def how_to_catch_up() -> str:
    """The way to a build of the files as they are now."""
    return f"{either('`db.update()`', '`aisduck update`')} brings them up to date."


def release_warning(run: Run | None) -> str | None:
    """Why a build's result cannot be trusted, if its release is known to have made wrong ones."""
    if run is None or not run.predates_timeline:
        return None
    if run.aisduck_version in _FAULTY_RELEASES:
        fault = "which could lose reports without a word"
    else:
        fault = "which had no timeline, and could give wrong stops and voyages"
    return f"The tracks were built by aisduck {run.aisduck_version}, {fault}. {how_to_rebuild()}"


def warn_if_outdated(con: Connection, reporter: Reporter) -> None:
    """Tell a reader of the stored tracks if they should be built again."""
    run = last_run(con)
    if warning := release_warning(run):
        reporter.note(f"Warning: {warning}")
    if run and not is_current(con, run):
        reporter.note(
            f"Warning: the files have changed since the tracks were built. {how_to_catch_up()}"
        )


def run_with_timeline(con: Connection, what: str) -> Run:
    """The last build, for `what` rests on its timeline."""
    run = built_run(con)
    if run.settings.tracks_only:
        raise AisduckError(
            f"The last build was made with {arg('tracks_only')}, so `{what}` is empty. "
            "Build again without it."
        )
    if run.predates_timeline:
        raise AisduckError(
            f"aisduck {run.aisduck_version} built the tracks, and made no timeline. "
            + how_to_rebuild()
        )
    return run


def run_with_reports(con: Connection, what: str = "timeline") -> Run:
    """The same, for what needs the timeline's reports too."""
    run = run_with_timeline(con, what)
    if not has_its_input(con, run):
        raise AisduckError(
            "A file has been replaced or has grown since the tracks were built from it. "
            + how_to_catch_up()
        )
    return run


def edit_warning(n_stored: int, n_loaded: int) -> str | None:
    """What to say if `positions` does not have as many rows as its files gave."""
    if n_stored == n_loaded:
        return None
    return (
        f"`positions` has {n_stored:,} rows, but its files gave {n_loaded:,}. Unless you edited "
        "it on purpose, load the input into a new database."
    )
