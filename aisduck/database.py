"""The Python API. The command line does all its work through this class."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING, Any, Self

from aisduck.build import builder
from aisduck.build.runs import last_run
from aisduck.build.views import define_views
from aisduck.errors import AisduckError
from aisduck.explain import Explanation, explain
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.store.engine import Connection, load_spatial, scalar, transaction
from aisduck.store.file import open_file
from aisduck.summary import Summary, summarise
from aisduck.thresholds.limits import Limits

if TYPE_CHECKING:
    import pyarrow as pa

    from aisduck.ingest.load import FileOutcome
    from aisduck.ingest.options import ReadOptions
    from aisduck.ingest.sources import Source


class Database:
    """An aisduck file. Unless `read_only`, or `create` is off, a missing one is made."""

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
        self.reporter = reporter or Reporter()
        self.connection: Connection = open_file(
            self.path,
            read_only=read_only,
            create=create and not read_only,
            threads=threads,
            memory_limit=memory_limit,
        )

    def close(self) -> None:
        """Release the file, so that other programs can open it."""
        self.connection.close()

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
        *inputs: str | Path,
        timezone: str | None = None,
        columns: Mapping[str, str] | None = None,
        date_order: str | None = None,
    ) -> list["FileOutcome"]:
        """Load files, folders or globs. If any file fails, the others load and then this raises."""
        from aisduck.ingest.options import ReadOptions
        from aisduck.ingest.sources import find_sources

        options = ReadOptions(timezone=timezone, columns=columns or {}, date_order=date_order)
        return _checked(self.load_sources(find_sources(inputs, self.reporter), options))

    def load_sources(
        self, sources: Iterable["Source"], options: "ReadOptions"
    ) -> list["FileOutcome"]:
        """Load what `find_sources` found. A file that fails has the status `failed`."""
        from aisduck.ingest.load import load_sources

        con = self._writable()
        with self.reporter.stage("load"):
            return load_sources(con, list(sources), options, self.reporter)

    def load_table(
        self,
        table: Any,
        name: str = "table",
        *,
        timezone: str | None = None,
        columns: Mapping[str, str] | None = None,
        date_order: str | None = None,
    ) -> "FileOutcome":
        """Load an Arrow table or a pandas or Polars DataFrame, as a file called `name`."""
        from aisduck.ingest.load import load_table
        from aisduck.ingest.options import ReadOptions

        options = ReadOptions(timezone=timezone, columns=columns or {}, date_order=date_order)
        return _checked([load_table(self._writable(), table, name, options, self.reporter)])[0]

    def forget(self, *files: str | Path | int) -> list[str]:
        """Take files out, by path or `file_id`, and rebuild any tracks without them."""
        from aisduck.ingest.load import forget

        con = self._writable()
        removed = forget(con, [str(file) for file in files])
        if run := last_run(con):
            # A thresholds file may be gone by now; the stored copy is not.
            limits = None if run.settings.thresholds == "fit" else Limits.stored(con)
            builder.build(con, run.settings, limits, self.reporter)
        return removed

    def build(self, settings: Settings | None = None, **options: Any) -> Summary:
        """Build tracks from what is stored. Give `Settings`, or its fields as keywords."""
        settings = Settings(**vars(settings or Settings()) | options)
        con = self._writable()
        settings, limits = builder.resolve(settings)
        self._require_positions()
        builder.build(con, settings, limits, self.reporter)
        return self.summary()

    def summary(self) -> Summary:
        """What the file holds, and where every line went."""
        return summarise(self.connection)

    def settings(self) -> Settings:
        """The settings of the last build, or the defaults if there was none."""
        run = last_run(self.connection)
        return run.settings if run else Settings()

    def explain(self, vessel: int | str) -> Explanation:
        """Why a vessel's track was cut where it was. Give its MMSI, id or name."""
        return explain(self.connection, vessel)

    def query(self, sql: str, parameters: Any = None) -> "pa.Table":
        """The result of a query, as an Arrow table. Spatial functions are at hand."""
        load_spatial(self.connection)
        return self.connection.execute(sql, parameters).to_arrow_table()

    def _writable(self) -> Connection:
        if self.read_only:
            raise AisduckError(f"{self.path} was opened read-only.")
        con = self.connection
        # The views answer from the first load on, with the default filters.
        if not scalar(con, "select count(*) from duckdb_views() where view_name = 'segments'"):
            with transaction(con):
                define_views(con, Settings(), Limits())
        return con

    def _require_positions(self) -> None:
        stored = self.summary().stored
        if stored.positions:
            return
        if not stored.files:
            raise AisduckError(f"{self.path} holds no files yet. Give `aisduck run` some input.")
        rejects = ", ".join(f"{n:,} {reason}" for reason, n in stored.rejects.items())
        raise AisduckError(
            f"No usable rows: none of the {stored.lines:,} lines is a vessel's position report. "
            + (f"Rejected: {rejects}; see the table `rejects`. " if rejects else "")
            + "Load a file with position reports (types 1, 2, 3, 18, 19 or 27)."
        )


def _checked(outcomes: list["FileOutcome"]) -> list["FileOutcome"]:
    if failed := [f"{o.path}: {o.message}" for o in outcomes if o.status == "failed"]:
        raise AisduckError("\n".join(failed))
    return outcomes
