"""The Python API. The command line does all its work through this class."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from inspect import signature
from itertools import groupby
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self

import duckdb
import pyarrow as pa

from aisduck.analysis.compare import Comparison, compare
from aisduck.analysis.evaluate import Evaluation, evaluate
from aisduck.analysis.explain import Explanation, explain
from aisduck.analysis.filters.options import Filters
from aisduck.analysis.interpolate.near import near
from aisduck.analysis.interpolate.resample import step_seconds
from aisduck.analysis.stability import SpanQuantile, stability
from aisduck.analysis.summary import summarise
from aisduck.analysis.thresholds import look_up
from aisduck.analysis.totals import Summary
from aisduck.answers.options import MARGIN_M, EncounterRules
from aisduck.arguments import (
    DAY,
    check_keywords,
    native,
    number,
    numbers,
    several,
    shares,
    utc,
    whole_number,
)
from aisduck.cluster.options import Cluster
from aisduck.engine.axes import axis_warning
from aisduck.engine.connection import Connection, load_spatial, scalar
from aisduck.engine.interrupts import uninterrupted
from aisduck.engine.store import leases
from aisduck.engine.store.file import open_file, open_memory
from aisduck.errors import AisduckError, UsageError
from aisduck.export.exporter import to_arrow, to_file
from aisduck.export.frames import to_geopandas, to_movingpandas
from aisduck.export.selection import Selection, points_of
from aisduck.ingest.forget import forget
from aisduck.ingest.frames import is_table, name_of, tables_and_paths
from aisduck.ingest.guard import check_copies, check_output
from aisduck.ingest.load import FileOutcome, load_sources, load_table
from aisduck.ingest.news import find_news, load_news
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.sources import Source, find_sources
from aisduck.pipeline import builder
from aisduck.pipeline.answers import clear_encounters, replace_encounters
from aisduck.pipeline.check import Check, check
from aisduck.pipeline.runs import last_run
from aisduck.pipeline.update import build_on
from aisduck.pipeline.upgrade import warn_if_outdated
from aisduck.pipeline.views import make_ready
from aisduck.pipeline.zones import (
    Reading,
    Zone,
    add_zones,
    list_zones,
    qualify_counts,
    remove_zones,
)
from aisduck.plot.options import PlotOptions
from aisduck.report.options import ReportOptions
from aisduck.reporter import Reporter
from aisduck.settings import METHODS, Settings
from aisduck.thresholds.limits import Threshold
from aisduck.thresholds.saved import write_saved
from aisduck.wording.notebook import Records
from aisduck.wording.voice import arg, call

# Dask is optional, and Matplotlib takes longer to import than most commands take to run.
if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from aisduck.cluster.run import ClusterRun


class Database:
    """An aisduck file. Unless `read_only`, or `create` is off, a missing one is made.

    The text ":memory:" gives a database that is no file, and is gone when it is closed.
    The methods that give rows or figures take the filters `mmsi`, `ship_type`, `start`, `end`,
    `bbox` and `where` as keywords.
    """

    def __init__(
        self,
        path: str | Path = "ais.duckdb",
        *,
        read_only: bool = False,
        create: bool = True,
        threads: int | None = None,
        memory_limit: str | None = None,
        reporter: Reporter | None = None,
    ) -> None:
        self.path = Path(path)
        self.read_only = read_only
        self._memory_limit = memory_limit
        self._cluster: ClusterRun | None = None
        self.reporter = reporter or Reporter()
        self._file = None if path == ":memory:" else self.path
        self.connection: Connection
        if self._file:
            self.connection = open_file(
                self._file,
                read_only=read_only,
                create=create and not read_only,
                threads=threads,
                memory_limit=memory_limit,
                reporter=self.reporter,
            )
        elif read_only:
            raise UsageError("A database in memory starts empty, so it cannot be `read_only`.")
        else:
            self.connection = open_memory(threads, memory_limit)
        try:
            if not read_only:
                make_ready(self.connection, self.reporter)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Release the file. Changes that went to a copy, beside a reader, are stored now."""
        with uninterrupted():
            leases.close(self.connection)

    def __repr__(self) -> str:
        return f"Database({str(self.path)!r}{', read_only=True' * self.read_only})"

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    def load(
        self,
        *inputs: Any,
        timezone: str | None = None,
        columns: Mapping[str, str] | None = None,
        date_order: str | None = None,
        units: Mapping[str, str] | None = None,
        encoding: str | None = None,
        gps_rollover: str | None = None,
    ) -> Records[FileOutcome]:
        """Load files, folders, globs, DataFrames or Arrow tables, or lists of them.

        If any fails, the others load and then this raises.
        """
        options = ReadOptions(
            timezone, columns or {}, date_order, encoding, units or {}, gps_rollover
        )
        given = tables_and_paths(inputs, "load")
        if not given:
            raise AisduckError("There are no files to load.")
        # All files are found before any is read.
        groups = [
            (are_tables, list(group) if are_tables else find_sources(list(group), self.reporter))
            for are_tables, group in groupby(given, is_table)
        ]
        outcomes = []
        for are_tables, group in groups:
            if are_tables:
                con = self._writable()
                outcomes += [load_table(con, each, None, options, self.reporter) for each in group]
            else:
                outcomes += self.load_sources(group, options)
        return Records(_checked(outcomes))

    def load_sources(self, sources: Iterable[Source], options: ReadOptions) -> list[FileOutcome]:
        """Load what `find_sources` found. A file that fails has the status `failed`."""
        con = self._writable()
        # The list that `find_sources` gives also knows the folders and globs.
        listed = sources if isinstance(sources, list) else list(sources)
        with self.reporter.stage("load"):
            if self._cluster:
                return self._cluster.load(listed, options)
            return load_sources(con, listed, options, self.reporter)

    def load_table(
        self,
        table: Any,
        name: str = "table",
        *,
        timezone: str | None = None,
        columns: Mapping[str, str] | None = None,
        date_order: str | None = None,
        units: Mapping[str, str] | None = None,
    ) -> FileOutcome:
        """Load an Arrow table or a pandas or Polars DataFrame, as a file called `name`."""
        options = ReadOptions(timezone, columns or {}, date_order, units=units or {})
        return _checked([load_table(self._writable(), table, name, options, self.reporter)])[0]

    def forget(self, *files: Any) -> list[str]:
        """Take files out, by path, `file_id` or table, and rebuild any tracks without them."""
        con = self._writable()
        run = last_run(con)
        rebuild = partial(builder.build_without, con, run, self.reporter) if run else None
        given = tables_and_paths(files, "forget", int)
        targets = [name_of(each) if is_table(each) else str(each) for each in given]
        return forget(con, targets, rebuild)

    def build(self, settings: Settings | None = None, **options: Any) -> Summary:
        """Build tracks and the timeline. Give `Settings`, or its fields as keywords."""
        given = vars(settings or Settings())
        check_keywords("build", options, given)
        settings = Settings(**given | options)
        con = self._writable()
        settings, limits = builder.resolve(settings)
        self._require_positions()
        if self._cluster:
            self._cluster.build(settings, limits)
        else:
            builder.build(con, settings, limits, self.reporter)
        return self.summary()

    def update(
        self,
        *inputs: Any,
        refit: bool = False,
        timezone: str | None = None,
        columns: Mapping[str, str] | None = None,
        date_order: str | None = None,
        units: Mapping[str, str] | None = None,
        encoding: str | None = None,
        gps_rollover: str | None = None,
    ) -> Summary:
        """Load what is new in the loaded folders and in `inputs`, then `extend`.

        If a file fails, the rest is done and then this raises.
        """
        options = ReadOptions(
            timezone, columns or {}, date_order, encoding, units or {}, gps_rollover
        )
        given = tables_and_paths(inputs, "update")
        if any(map(is_table, given)):
            raise UsageError("Give a table to `load()`, and then call `update()`.")
        if options.flags() and not given:
            raise UsageError(f"Name the files or folders that are to be read with {options}.")
        outcomes = self.load_news(given, options)
        for outcome in outcomes:
            if outcome.message and outcome.status != "failed":
                self.reporter.note(f"{outcome.path}: {outcome.message}")
        summary = self.extend(refit=refit)
        _checked(outcomes)
        return summary

    def load_news(self, inputs: Sequence[str | Path], options: ReadOptions) -> list[FileOutcome]:
        """The loading of `update`. A file that fails, now or still, has the status `failed`."""
        con = self._writable()
        with self.reporter.stage("load"):
            news = find_news(con, inputs, options, self.reporter)
            return load_news(con, news, self.reporter) + news.failed

    def extend(self, *, refit: bool = False) -> Summary:
        """Bring the last build up to date. Its thresholds stay, unless `refit`."""
        build_on(self._writable(), self.reporter, refit=bool(refit))
        return self.summary()

    @contextmanager
    def on_cluster(self, cluster: Cluster) -> Iterator[None]:
        """Inside, `load` and `build` run on a Dask cluster."""
        from aisduck.cluster.run import cluster_run  # noqa: PLC0415

        con = self._writable()
        with cluster_run(con, self._file, cluster, self._memory_limit, self.reporter) as run:
            self._cluster = run
            try:
                yield
            finally:
                self._cluster = None

    def summary(self) -> Summary:
        """What the file holds, and where every line went."""
        return summarise(self.connection, self.path)

    def check(self, sample: int | None = None) -> Check:
        """Compute the last build again the plain way, for all vessels or `sample`, and compare."""
        n_vessels = None if sample is None else whole_number(sample, arg("sample"))
        return check(self.connection, self.path, n_vessels, self.reporter)

    def settings(self) -> Settings:
        """The settings of the last build, or the defaults if there was none."""
        run = last_run(self.connection)
        return run.settings if run else Settings()

    def explain(self, vessel: int | str) -> Explanation:
        """What became of a vessel's reports, and why. Give its MMSI, id, name or part of it."""
        story = explain(self.connection, vessel, self.reporter)
        warn_if_outdated(self.connection, self.reporter)
        return story

    def plot(self, kind: str, out: str | Path | None = None, **options: Any) -> "Figure":
        """Draw a figure and return it. `out` is a PNG, SVG or PDF file to write it to as well.

        The options are those of `PlotOptions`, which has the filters too.
        """
        from aisduck.plot.figures import make_figure  # noqa: PLC0415

        check_keywords("plot", options, list(signature(PlotOptions).parameters)[1:])
        if out is not None:
            check_output(self.connection, out)
        path = None if out is None else Path(out)
        return make_figure(self.connection, PlotOptions(kind, **options), path, self.reporter)

    def compare(
        self,
        methods: Sequence[str] = METHODS,
        *,
        alphas: Sequence[float] = (),
        vessel: int | str | None = None,
        thresholds: str | Path = "fit",
    ) -> Records[Comparison]:
        """What each method would discard, cut and leave in its tracks. Stores nothing."""
        self._require_positions()
        names, wanted = several(methods), shares(alphas, arg("alphas", "--alpha"))
        return Records(
            compare(self.connection, names, wanted, vessel, str(thresholds), self.reporter)
        )

    def evaluate(self, **options: Any) -> Evaluation:
        """Score methods on planted faults, with `seed`, `methods`, `alphas` and `sample`."""
        check_keywords("evaluate", options, list(signature(evaluate).parameters)[1:])
        return evaluate(self, **options)

    def thresholds(
        self,
        *,
        alphas: Sequence[float] = (),
        length_bins: Sequence[int] | None = None,
        save: str | Path | None = None,
    ) -> Records[Threshold]:
        """The last build's limits, or a new fit for given α values or bins. May `save` a CSV."""
        self._require_positions()
        if save is not None:
            check_output(self.connection, save)
        rows = look_up(
            self.connection, shares(alphas, arg("alphas", "--alpha")), length_bins, self.reporter
        )
        if save is not None:
            write_saved(rows, save)
        return Records(rows)

    def stability(
        self, days: Sequence[float], *, alpha: float | None = None, seed: int = 0
    ) -> Records[SpanQuantile]:
        """The pooled limits from the first so many days, tested against those from all the data."""
        self._require_positions()
        spans = numbers(days, arg("days", "--stability"), DAY)
        return Records(stability(self.connection, spans, alpha, seed, self.reporter))

    def near(
        self,
        at: datetime | str,
        lat: float,
        lon: float,
        radius: float = 20.0,
        *,
        interpolation: str = "linear",
    ) -> pa.Table:
        """The vessels within `radius` nautical miles at one time, nearest first."""
        circle = number(lat, arg("lat")), number(lon, arg("lon")), number(radius, arg("radius"))
        return near(self.connection, utc(at, arg("at")), *circle, interpolation, self.reporter)

    def resample(
        self,
        step: float,
        *,
        interpolation: str = "linear",
        where: str | Sequence[str] = (),
        include_rejected: bool = False,
        what: str = "tracks",
        **filters: Any,
    ) -> pa.Table:
        """The points of the `tracks` or the `timeline` at every multiple of `step` seconds."""
        step_s = step_seconds(step, arg("step"))
        shape = step_s, interpolation, None
        selection = Selection(points_of(what), where, include_rejected, *shape, filters, "resample")
        return to_arrow(self.connection, selection, self.reporter)

    def port_calls(self, where: str | Sequence[str] = (), **filters: Any) -> pa.Table:
        """The port calls that the filters keep, with their places and their ships."""
        return self._answer("port_calls", where, filters)

    def add_zones(
        self,
        *files: str | Path,
        name_field: str | None = None,
        crs: str | None = None,
        margin: float = MARGIN_M,
        places: bool = True,
    ) -> Records[Zone]:
        """Add the files' polygons as zones and their lines as gates, and count their traffic."""
        paths = [Path(path) for given in files for path in several(given)]
        reading = Reading(name_field, crs, number(margin, arg("margin")), bool(places))
        return Records(add_zones(self._writable(), paths, reading, self.reporter))

    def zones(self) -> Records[Zone]:
        """The zones and gates, with their traffic."""
        if found := list_zones(self.connection):
            qualify_counts(self.connection, found, self.reporter)
        return Records(found)

    def remove_zones(self, *zones: int | str | Path) -> Records[Zone]:
        """Remove zones and gates by name, `zone_id` or file. Returns them as they were."""
        given = [each for zone in zones for each in several(zone)]
        targets = [f"#{each}" if isinstance(each, int) else str(each) for each in given]
        return Records(remove_zones(self._writable(), targets, self.reporter))

    def zone_visits(self, where: str | Sequence[str] = (), **filters: Any) -> pa.Table:
        """The visits to zones that the filters keep, with their ships."""
        return self._answer("zone_visits", where, filters)

    def gate_crossings(self, where: str | Sequence[str] = (), **filters: Any) -> pa.Table:
        """The crossings of gates that the filters keep, with their ships."""
        return self._answer("gate_crossings", where, filters)

    def density(
        self, cell: float = 1000.0, *, where: str | Sequence[str] = (), **options: Any
    ) -> pa.Table:
        """Vessel-hours in each cell of `cell` metres that has any.

        The options are `state` and the filters.
        """
        return self._answer("density", where, options | {"cell": cell})

    def find_encounters(self, **options: Any) -> None:
        """Fill `encounters`, now and at every later build. The options are the command's."""
        check_keywords("encounters", options, vars(EncounterRules()))
        replace_encounters(self._writable(), EncounterRules(**options), self.reporter)

    def encounters(self, **options: Any) -> pa.Table:
        """`find_encounters`, and then all of them, with their ships."""
        self.find_encounters(**options)
        return self._answer("encounters", (), {})

    def clear_encounters(self) -> None:
        """Empty `encounters`, and let later builds leave it so."""
        clear_encounters(self._writable())

    def export(
        self,
        path: str | Path,
        what: str = "tracks",
        *,
        where: str | Sequence[str] = (),
        include_rejected: bool = False,
        resample: float | None = None,
        interpolation: str = "linear",
        simplify: float | None = None,
        **filters: Any,
    ) -> int:
        """Write tracks, the timeline or an answer, and return the row count.

        `what="density"` takes `cell` and `state` too.
        """
        shape = resample, interpolation, simplify
        selection = Selection(what, where, include_rejected, *shape, filters)
        check_output(self.connection, path)
        return to_file(self.connection, Path(path), selection, self.reporter)

    def to_geopandas(
        self,
        what: str = "tracks",
        *,
        where: str | Sequence[str] = (),
        include_rejected: bool = False,
        resample: float | None = None,
        interpolation: str = "linear",
        simplify: float | None = None,
        **filters: Any,
    ) -> Any:
        """What `export` would write, as a GeoDataFrame in WGS 84. Needs GeoPandas."""
        shape = resample, interpolation, simplify
        selection = Selection(what, where, include_rejected, *shape, filters, "to_geopandas")
        return to_geopandas(self.connection, selection, self.reporter)

    def to_movingpandas(
        self,
        *,
        where: str | Sequence[str] = (),
        include_rejected: bool = False,
        resample: float | None = None,
        interpolation: str = "linear",
        simplify: float | None = None,
        **filters: Any,
    ) -> Any:
        """The tracks' points as a TrajectoryCollection. Needs MovingPandas."""
        shape = resample, interpolation, simplify
        selection = Selection("points", where, include_rejected, *shape, filters, "to_movingpandas")
        return to_movingpandas(self.connection, selection, self.reporter)

    def report(
        self,
        out: str | Path,
        *,
        tiles: str | None = None,
        tiles_credit: str | None = None,
        title: str | None = None,
        **filters: Any,
    ) -> None:
        """Write the report: one HTML file that opens offline, unless `tiles` gives a tile URL."""
        from aisduck.report.page import write_report  # noqa: PLC0415

        check_keywords("report", filters, ["tiles", "tiles_credit", "title", *vars(Filters())])
        options = ReportOptions(Path(out), tiles, tiles_credit, title, Filters.given(**filters))
        check_output(self.connection, out)
        write_report(self.connection, options, self.reporter)

    def query(self, sql: str, parameters: Any = None) -> pa.Table:
        """The result of a query, as an Arrow table. Spatial functions are at hand."""
        parameters = native(parameters)
        self._prepare(sql, parameters)
        return self.connection.execute(sql, parameters).to_arrow_table()

    def sql(self, query: str) -> duckdb.DuckDBPyRelation | None:
        """As `query`, but a DuckDB relation, which can stream. None if there is no result."""
        self._prepare(query)
        return self.connection.sql(query)

    def _answer(self, what: str, where: str | Sequence[str], keywords: dict[str, Any]) -> pa.Table:
        selection = Selection(what, where, keywords=keywords, method=what)
        return to_arrow(self.connection, selection, self.reporter)

    def _prepare(self, sql: str, parameters: Any = None) -> None:
        check_copies(self.connection, sql, parameters)
        load_spatial(self.connection, if_available=True)
        if warning := axis_warning(self.connection, sql):
            self.reporter.note(warning)

    def _writable(self) -> Connection:
        if self.read_only:
            raise AisduckError(f"{self.path} was opened read-only.")
        return self.connection

    def _require_positions(self) -> None:
        if scalar(self.connection, "select sum(n_positions) from main.files"):
            return
        stored = self.summary().stored
        if not stored.files:
            raise AisduckError(
                f"{self.path} holds no files yet. Give {call('load()', 'run')} some input."
            )
        rejects = ", ".join(f"{n:,} {reason}" for reason, n in stored.rejects.items())
        raise AisduckError(
            f"No usable rows: none of the {stored.lines:,} lines is a vessel's position report. "
            + (f"Rejected: {rejects}; see the table `rejects`. " if rejects else "")
            + "Load a file with position reports (types 1, 2, 3, 18, 19 or 27)."
        )


def _checked(outcomes: list[FileOutcome]) -> list[FileOutcome]:
    if failed := [f"{o.path}: {o.message}" for o in outcomes if o.status == "failed"]:
        raise AisduckError("\n".join(failed))
    return outcomes
