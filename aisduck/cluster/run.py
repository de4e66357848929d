"""A whole run on a cluster."""

import math
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from aisduck.cluster.fleet import cluster_fleet
from aisduck.cluster.folder import WorkFolder, key_of
from aisduck.cluster.loading import ClusterLoader
from aisduck.cluster.options import Cluster
from aisduck.cluster.session import Session, session
from aisduck.cluster.tasks import Site, release
from aisduck.engine.buckets import BYTES_PER_ROW
from aisduck.engine.connection import Connection, scalar, thread_count
from aisduck.engine.parquet import write_parquet
from aisduck.engine.scratch import scratch
from aisduck.engine.space import Space
from aisduck.engine.store import leases
from aisduck.engine.store.linked import is_linked
from aisduck.engine.templates import render
from aisduck.errors import AisduckError
from aisduck.ingest.load import FileOutcome
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.sources import Source
from aisduck.pipeline.audit import AuditError
from aisduck.pipeline.builder import complete
from aisduck.pipeline.publish import warn_of_losses
from aisduck.pipeline.workshop import Workshop, make_vessels
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.wording.voice import arg, uses_flags

# Few bytes for a message, as in a compressed log, so that buckets err on the small side.
_INPUT_BYTES_PER_MESSAGE = 20


class ClusterRun:
    """Loads and builds on a cluster that has been joined."""

    def __init__(
        self,
        con: Connection,
        joined: Session,
        cluster: Cluster,
        root: Path,
        memory_limit: str | None,
        reporter: Reporter,
    ) -> None:
        self._con, self._session, self._cluster, self._root = con, joined, cluster, root
        self._memory_limit, self._reporter = memory_limit, reporter

    def load(self, sources: Sequence[Source], options: ReadOptions) -> list[FileOutcome]:
        """Decode what is new on the workers."""
        return self._loader(self._site(sources)).load(sources, options)

    def build(self, settings: Settings, limits: Limits | None) -> None:
        """Build tracks from all the database's files, and publish them."""
        con, site, is_kept = self._con, self._site([]), self._cluster.keep_parquet
        folder = site.folder
        warn_of_losses(con, self._reporter)
        self._loader(site).share_stored_files()
        query = f"select file_key, file_id from ({render('plumbing/cluster/files')}) order by all"
        keys = con.execute(query).fetchall()
        build = folder.build(key_of(keys, settings.to_json(), limits, site.release))
        is_published = _is_published(con, build)
        with (
            scratch(con, settings) as top,
            cluster_fleet(self._session, site, build, settings, self._reporter) as fleet,
        ):
            traits = make_vessels(top)
            _share_inputs(top, folder, build / "inputs")
            shop = Workshop(top, fleet, traits, self._reporter, will_judge=not settings.tracks_only)
            try:
                complete(shop, settings, limits, self._reporter, as_views=is_kept)
            except AuditError:
                # The next run would take the faulty result for work that is done.
                if not is_published:
                    shutil.rmtree(build, ignore_errors=True)
                raise
        # Until a copy is swapped in, the database and its readers rest on the earlier Parquet.
        if not (is_kept and leases.original_of(con)):
            folder.clear("files", {folder.file(key) for key, _ in keys})
            folder.clear("builds", {build} if is_kept else set())
        folder.clear("drafts", set())

    def _site(self, sources: Sequence[Source]) -> Site:
        """What the tasks need to know, once the workers are found fit for them."""
        with self._reporter.stage("join the cluster"):
            n_buckets = _bucket_count(self._con, self._root, self._cluster, self._session, sources)
            site = Site(
                WorkFolder(self._root, n_buckets), release(), self._memory_limit, uses_flags()
            )
            self._session.check(site)
        return site

    def _loader(self, site: Site) -> ClusterLoader:
        is_kept = self._cluster.keep_parquet
        return ClusterLoader(self._con, self._session, site, is_kept, self._reporter)


def _is_published(con: Connection, build: Path) -> bool:
    """Whether the file's tracks are views of this build's Parquet files."""
    query = "select 1 from duckdb_views() where view_name = 'tracks' and contains(sql, ?)"
    return bool(scalar(con, query, [build.name]))


def _share_inputs(top: Space, folder: WorkFolder, target: Path) -> None:
    if target.exists():
        return
    queries = {
        "vessels": f"select mmsi, ship_category, length_bin_m from {top.ref('vessels')}",
        "files": render("plumbing/cluster/files"),
        "parts": top.sql("plumbing/cluster/bucket_parts", n_buckets=folder.n_buckets),
        "none": f"from {top.ref('positions')} limit 0",
    }
    with folder.drafting(target) as draft:
        for name, query in queries.items():
            write_parquet(top.con, query, draft / f"{name}.parquet")


@contextmanager
def cluster_run(
    con: Connection,
    database: Path | None,
    cluster: Cluster,
    memory_limit: str | None,
    reporter: Reporter,
) -> Iterator[ClusterRun]:
    """Join the cluster, or start it and stop it after. A database in memory has no path."""
    _check_storage(con, cluster)
    database = database or Path(tempfile.gettempdir(), f"aisduck-memory-{uuid4().hex}")
    database = database.expanduser().resolve()
    work_dir = Path(cluster.work_dir or f"{database}.work.tmp").expanduser().resolve()
    root = work_dir / f"{database.stem}-{key_of(database):x}"
    try:
        root.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AisduckError(
            f"Cannot use {work_dir} as {arg('work_dir')}: {error.strerror}."
        ) from error
    try:
        with session(cluster.address, thread_count(con), root / "workers", reporter) as joined:
            yield ClusterRun(con, joined, cluster, root, memory_limit, reporter)
    finally:
        shutil.rmtree(root / "workers" if cluster.work_dir else work_dir, ignore_errors=True)


def _check_storage(con: Connection, cluster: Cluster) -> None:
    if is_linked(con) and not cluster.keep_parquet:
        raise AisduckError(
            f"This database keeps its rows as Parquet. Give {arg('keep_parquet')} again."
        )
    has_own_rows = not is_linked(con) and scalar(con, "select 1 from main.positions limit 1")
    if cluster.keep_parquet and has_own_rows:
        raise AisduckError(
            f"This database holds its own positions. For {arg('keep_parquet')}, "
            f"name a new one with {arg('path', '--db')}."
        )


def _bucket_count(
    con: Connection, root: Path, cluster: Cluster, joined: Session, sources: Sequence[Source]
) -> int:
    """Chosen once for a work folder, so that what is decoded there stays of use."""
    n_threads, n_bytes = joined.capacity()
    record = root / "buckets.txt"
    recorded = record.read_text() if record.exists() else ""
    if cluster.n_buckets or recorded.isdigit():
        n_buckets = cluster.n_buckets or int(recorded)
    else:
        size = sum(file.stat().st_size for file in {s.file for s in sources if not s.problem})
        n_rows = scalar(con, "select coalesce(sum(n_positions), 0) from main.files")
        n_rows += size // _INPUT_BYTES_PER_MESSAGE
        n_buckets = n_threads * max(1, math.ceil(n_rows * BYTES_PER_ROW / n_bytes / n_threads))
    record.write_text(str(n_buckets))
    return n_buckets
