"""Has workers decode the input, and registers each file as a single machine would."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any
from uuid import uuid4

from aisduck.cluster.folder import key_of
from aisduck.cluster.session import Session
from aisduck.cluster.tasks import SMALL_TABLES, Site, decode, write_positions
from aisduck.engine.connection import Connection, setting, transaction
from aisduck.engine.parquet import parquet_query
from aisduck.engine.store.linked import is_linked, relinking
from aisduck.engine.store.schema import stored_name
from aisduck.ingest.archives import put_away
from aisduck.ingest.load import FileOutcome, load_sources
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.problems import UnreadableError
from aisduck.ingest.registry import new_file_id, plan_source
from aisduck.ingest.sources import Source
from aisduck.ingest.summary import FileSummary
from aisduck.reporter import Reporter

_PLACES = """
select file_id, content_hash, options, file_key, folder, n_buckets
from main.files left join aisduck_work.parquet_files using (file_id)
"""


class ClusterLoader:
    """Fills a database's ingest tables from what workers have decoded."""

    def __init__(
        self, con: Connection, session: Session, site: Site, keep_parquet: bool, reporter: Reporter
    ) -> None:
        self._con, self._session, self._site = con, session, site
        self._keep_parquet, self._reporter = keep_parquet, reporter
        self._futures: dict[int, Any] = {}
        self._nonce = uuid4()

    def load(self, sources: Sequence[Source], options: ReadOptions) -> list[FileOutcome]:
        """Start on all new files at once, and take them in in their order."""
        for source in sources:
            with suppress(UnreadableError):
                plan = plan_source(self._con, source, options)
                if plan.same_as is None:
                    self._start(source, plan.options)
        # The parts are in no order anyway, and to keep theirs DuckDB writes many rows twice.
        with setting(self._con, "preserve_insertion_order", False):
            outcomes = load_sources(self._con, sources, options, self._reporter, self._fill)
        if any(source.member for source in sources):
            self._session.client.run(put_away, on_error="ignore")
        return outcomes

    def _start(self, source: Source, options: ReadOptions) -> int:
        site = self._site
        # A pipe has no date to know it by.
        version = source.stat or self._nonce
        key = key_of(source.path, source.member, version, options.to_json(), *self._layout())
        if key not in self._futures:
            submit = self._session.client.submit
            # In their order, so that a worker has done with one archive before it opens the next.
            self._futures[key] = submit(
                decode, site, key, source, options, pure=False, priority=-len(self._futures)
            )
        return key

    def _layout(self) -> tuple[str, int]:
        return self._site.release, self._site.folder.n_buckets

    @contextmanager
    def _fill(self, source: Source, options: ReadOptions) -> Iterator[tuple[int, FileSummary]]:
        key = self._start(source, options)
        done = sum(future.done() for future in self._futures.values())
        self._reporter.progress("Decoding files", done, len(self._futures))
        summary = self._session.result(self._futures[key])
        file_id, folder = new_file_id(self._con), self._site.folder.file(key)
        queries = {name: parquet_query([folder / f"{name}.parquet"]) for name in SMALL_TABLES}
        if summary.n_positions and not self._keep_parquet:
            queries["positions"] = parquet_query([folder], "positions/*/*.parquet")
        with self._reporter.stage("gather"), relinking(self._con, is_wanted=self._keep_parquet):
            for name, query in queries.items():
                self._con.execute(
                    f"insert into {stored_name(name)} by name "
                    f"select * replace ({file_id} as file_id) from ({query})"
                )
            self._place(file_id, key)
            yield file_id, summary

    def share_stored_files(self) -> None:
        """Write the positions of files that were loaded some other way to the work folder."""
        con, shared = self._con, self._site.folder
        for file_id, content, options, key, folder, n_buckets in con.execute(_PLACES).fetchall():
            is_here = folder == str(shared.file(key)) and shared.file(key).exists()
            if is_here and n_buckets == shared.n_buckets:
                continue
            key = key_of(content, options, *self._layout())
            if not shared.file(key).exists():
                with self._reporter.stage("share"), shared.drafting(shared.file(key)) as draft:
                    write_positions(con, file_id, key, draft, shared.n_buckets)
            with transaction(con), relinking(con, is_wanted=is_linked(con)):
                self._place(file_id, key)

    def _place(self, file_id: int, key: int) -> None:
        folder = self._site.folder
        self._con.execute(f"delete from aisduck_work.parquet_files where file_id = {file_id}")
        self._con.execute(
            "insert into aisduck_work.parquet_files values (?, ?, ?, ?, true)",
            [file_id, key, str(folder.file(key)), folder.n_buckets],
        )
