"""The record of builds."""

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime

import duckdb

from aisduck.engine.connection import Connection, records, scalar
from aisduck.engine.store.schema import (
    BUCKET_TABLES,
    SEAM_TABLES,
    TIMELINE_TABLES,
    TRACK_TABLES,
    column_names,
    create_table,
)
from aisduck.engine.templates import render
from aisduck.errors import AisduckError
from aisduck.methods import method_named
from aisduck.pipeline.pending import grown_files
from aisduck.settings import Settings
from aisduck.version import __version__
from aisduck.wording.voice import call


@dataclass(frozen=True)
class Run:
    """One row of `runs`."""

    run_id: int
    finished_at: datetime
    settings: Settings
    file_ids: frozenset[int]
    counts: Counter[str]
    is_incremental: bool
    has_our_versions: bool
    aisduck_version: str = __version__
    fitted_run_id: int | None = None

    @property
    def predates_timeline(self) -> bool:
        """Whether a release made it whose stops and voyages came from the tracks."""
        return self.aisduck_version in ("0.1.0", "0.2.0", "0.3.0")

    @property
    def predates_answers(self) -> bool:
        """Whether a release made it that knew no flags, places or port calls."""
        return self.predates_timeline or self.aisduck_version == "0.4.0"

    @property
    def predates_sittings(self) -> bool:
        """Whether a release made it that divided a vessel's reports otherwise for the judge."""
        return self.predates_answers or self.aisduck_version == "0.5.0"

    @property
    def predates_true_hulls(self) -> bool:
        """Whether a release made it that could give a track a hull with a dent."""
        return self.predates_sittings or self.aisduck_version in ("0.6.0", "0.7.0", "0.8.0")

    @property
    def has_timeline(self) -> bool:
        """Whether it filled `timeline`."""
        return not self.predates_timeline and not self.settings.tracks_only

    @property
    def has_halts(self) -> bool:
        """Whether the judge ran, and where ships halted is stored."""
        needs_judge = method_named(self.settings.method).needs_timeline
        return self.has_timeline or (needs_judge and not self.predates_timeline)


def bucket_tables(settings: Settings) -> tuple[str, ...]:
    """Those of `BUCKET_TABLES` that a build with these settings fills."""
    if method_named(settings.method).needs_timeline:
        unfilled = ("timeline", "stops", "voyages", "judge_tally") if settings.tracks_only else ()
        return tuple(name for name in BUCKET_TABLES if name not in unfilled)
    return TRACK_TABLES if settings.tracks_only else (*TRACK_TABLES, *TIMELINE_TABLES, *SEAM_TABLES)


def last_run(con: Connection) -> Run | None:
    """The build that made the stored tracks, if there was one."""
    for row in records(con, "from main.runs order by run_id desc limit 1"):
        return Run(
            row["run_id"],
            row["finished_at"],
            Settings.from_json(row["settings"]),
            frozenset(row["file_ids"]),
            Counter(row["counts"]),
            row["is_incremental"],
            (row["aisduck_version"], row["duckdb_version"]) == (__version__, duckdb.__version__),
            row["aisduck_version"],
            row.get("fitted_run_id"),
        )
    return None


def not_built() -> str:
    """What to say when there is no build."""
    return f"No tracks have been built in this database yet. Run {call('build()', 'run')}."


def built_run(con: Connection) -> Run:
    """The last build, for work that cannot do without one."""
    run = last_run(con)
    if run is None:
        raise AisduckError(not_built())
    return run


def file_ids(con: Connection) -> frozenset[int]:
    """The files that the database holds now."""
    return frozenset(row[0] for row in con.execute("select file_id from main.files").fetchall())


def is_current(con: Connection, run: Run) -> bool:
    """Whether the build saw just what the database holds now."""
    return run.file_ids == file_ids(con) and not grown_files(con)


def has_its_files(con: Connection, run: Run) -> bool:
    """Whether none of the files that the build saw has been replaced or taken out."""
    return run.file_ids <= file_ids(con)


def has_its_input(con: Connection, run: Run) -> bool:
    """Whether the files that the build saw are still as they were."""
    return has_its_files(con, run) and not grown_files(con)


def record_run(
    con: Connection,
    settings: Settings,
    counts: Counter[str],
    *,
    is_incremental: bool,
    fitted_run_id: int | None = None,
) -> None:
    """Add the build that is being published, which has seen all that is loaded."""
    for name in ("grown_files", "revisions"):
        create_table(con, name)
    names = sorted(+counts)
    con.execute(
        render(
            "plumbing/publish/record_run",
            finished_at=datetime.now(UTC).replace(tzinfo=None),
            settings=settings,
            count_names=names,
            count_values=[counts[name] for name in names],
            is_incremental=is_incremental,
            fitted_run_id=fitted_run_id,
            aisduck_version=__version__,
            duckdb_version=duckdb.__version__,
        )
    )


def rewrite_runs(con: Connection) -> None:
    """Store `runs` anew, so that it moves with the tracks and does not pin the end of the file."""
    columns = ", ".join(column_names("runs"))
    con.execute(f"create temporary table earlier_runs as select {columns} from main.runs")
    create_table(con, "runs")
    con.execute("insert into main.runs from earlier_runs; drop table earlier_runs")


def fitted_counts(con: Connection, run: Run) -> Counter[str]:
    """The counts of the build that fitted this one's thresholds."""
    query = "select counts from main.runs where run_id = ?"
    return Counter(scalar(con, query, [run.fitted_run_id or run.run_id]))
