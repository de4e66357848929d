"""What runs on a worker. Each task can be run again, and writes all of its output or none."""

import hashlib
import json
import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import duckdb
from distributed import get_worker

from aisduck.cluster.folder import WorkFolder
from aisduck.cluster.host import Host, Ticket, host_of
from aisduck.engine.buckets import BYTES_PER_ROW
from aisduck.engine.connection import Connection, connect, load_spatial, memory_bytes, transaction
from aisduck.engine.parquet import parquet_query, write_parquet
from aisduck.engine.space import SortedSpace, Space
from aisduck.engine.store import schema
from aisduck.engine.templates import SQL_DIR, WORK_SCHEMA, render
from aisduck.errors import AisduckError
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.read import Reading
from aisduck.ingest.repeats import with_repeats_note
from aisduck.ingest.sources import Source
from aisduck.ingest.storing import store_batches
from aisduck.ingest.summary import FileSummary
from aisduck.settings import Settings
from aisduck.version import __version__
from aisduck.wording.voice import arg, use_flags

# The tables that a decoded file has beside its positions.
SMALL_TABLES = ("static_reports", "rejects", "file_vessels")
# Of a worker thread's memory, DuckDB gets this much; Python and Arrow need the rest.
MEMORY_SHARE = 0.6
# What a thread is taken to have, on a worker with no memory limit.
USUAL_MEMORY = 2**32


@cache
def release() -> str:
    """What must be the same on every machine for their results to fit together."""
    digest = hashlib.sha256()
    for path in sorted([*SQL_DIR.rglob("*.sql"), *SQL_DIR.rglob("*.jinja")]):
        digest.update(path.read_text(encoding="utf-8").encode())
    return f"{__version__} (SQL {digest.hexdigest()[:8]}, DuckDB {duckdb.__version__})"


@dataclass(frozen=True)
class Site:
    """What every task is told."""

    folder: WorkFolder
    release: str
    memory_limit: str | None
    uses_flags: bool = False

    def host(self) -> Host:
        """The DuckDB of the worker that runs this task."""
        use_flags(self.uses_flags)
        worker = get_worker()
        # Workers may join after the checks at the start.
        check_worker(worker.address, release(), self.folder.root.is_dir(), self)
        return host_of(worker)

    def bytes_per_thread(self) -> int:
        """The memory that DuckDB may use for each of this worker's threads."""
        worker = get_worker()
        memory = (worker.memory_manager.memory_limit or 0) / worker.state.nthreads or USUAL_MEMORY
        return _counted(self.memory_limit or f"{memory * MEMORY_SHARE:.0f}B")

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """A database for one task."""
        host = self.host()
        room = host.open(self.bytes_per_thread())
        try:
            yield room.con
        finally:
            host.close(room)


@cache
def _counted(memory_limit: str) -> int:
    with connect(threads=1, memory_limit=memory_limit) as con:
        return memory_bytes(con)


def check_worker(address: str, its_release: str | None, sees_folder: bool, site: Site) -> None:
    """Refuse a worker that cannot take part."""
    if its_release != site.release:
        has = f"aisduck {its_release}" if its_release else "no aisduck"
        raise AisduckError(
            f"The worker at {address} has {has}, but this is aisduck {site.release}. "
            "Install the same version on all machines, and start the workers again."
        )
    if not sees_folder:
        raise AisduckError(
            f"The worker at {address} cannot see and write in {site.folder.root.parent}. "
            f"{arg('work_dir')} must be a folder that all workers share, under the same path."
        )


def decode(site: Site, key: int, source: Source, options: ReadOptions) -> FileSummary:
    """Read one file into Parquet, with its positions divided into as many parts as buckets."""
    target = site.folder.file(key)
    if not target.exists():
        with site.connection() as con, site.folder.drafting(target) as draft:
            if not source.file.exists():
                raise AisduckError(
                    f"The worker at {get_worker().address} cannot see {source.path}. "
                    "The input must lie where all workers can read it, under the same path."
                )
            con.execute(f"create schema {WORK_SCHEMA}")
            for name in ("positions", *SMALL_TABLES):
                con.execute(render(f"schema/{name}"))
            with Reading(source, options) as reading, transaction(con):
                store_batches(con, 0, reading)
            write_positions(con, 0, key, draft, site.folder.n_buckets)
            for name in SMALL_TABLES:
                write_parquet(con, f"from {schema.stored_name(name)}", draft / f"{name}.parquet")
            whole = with_repeats_note(con, 0, reading.summary)
            summary = asdict(whole) | {"head": whole.head.hex()}
            (draft / "summary.json").write_text(json.dumps(summary))
    saved = json.loads((target / "summary.json").read_text())
    saved["head"] = bytes.fromhex(saved["head"])
    saved["other_messages"] = {int(kind): n for kind, n in saved["other_messages"].items()}
    return FileSummary(**saved)


def write_positions(con: Connection, file_id: int, key: int, folder: Path, n_buckets: int) -> None:
    """Write a file's rows of `positions`. In the work folder, its key stands for its `file_id`."""
    statement = render(
        "plumbing/cluster/file_by_bucket",
        file_id=file_id,
        key=key,
        folder=folder / "positions",
        n_buckets=n_buckets,
    )
    con.execute(statement)


@dataclass(frozen=True)
class Build:
    """What every step of a build is told."""

    site: Site
    folder: Path
    settings: Settings


@dataclass(frozen=True)
class Step:
    """A pickled task for one bucket."""

    ticket: Ticket
    task: bytes
    is_kept: bool  # whether later steps rest on it
    history: Sequence[bytes] | None  # the steps that it rests on, unless the bucket should be there


def run_step(build: Build, step: Step) -> tuple[str, Any] | None:
    """The worker that now has the bucket, and the task's result; or None if it cannot be had."""
    host, ticket, memory = build.site.host(), step.ticket, build.site.bytes_per_thread()
    kept = host.take(ticket)
    if kept is None and step.history is None:
        return None
    room = kept or host.open(memory)
    with host.closing_on_error(room):
        schema_name = f"{room.catalog}.main"
        bucket = SortedSpace(room.con, schema_name, build.settings, memory // BYTES_PER_ROW)
        if kept is None:
            _define_inputs(bucket, build, ticket.number)
            for task in step.history or ():
                pickle.loads(task)(bucket)
        result = pickle.loads(step.task)(bucket)
    host.keep(replace(ticket, n_steps=ticket.n_steps + step.is_kept), room)
    return get_worker().address, result


def write_out(folder: WorkFolder, name: str, target: Path, bucket: Space) -> None:
    """Put one of a bucket's tables in the work folder."""
    if not target.exists():
        with folder.drafting(target) as draft:
            write_parquet(bucket.con, f"from {bucket.ref(name)}", draft / f"{name}.parquet")


def _define_inputs(bucket: Space, build: Build, number: int) -> None:
    con, site, inputs = bucket.con, build.site, build.folder / "inputs"
    # Loading takes memory, which the buckets may leave none of.
    load_spatial(con)
    for name in ("files", "vessels"):
        bucket.define("view", name, parquet_query([inputs / f"{name}.parquet"]))
    keys = con.execute(f"select file_key from {bucket.ref('files')}").fetchall()
    parts = f"""
        select part_no, first_mmsi, last_mmsi from ({parquet_query([inputs / "parts.parquet"])})
        where bucket = {number} order by all
    """
    queries = []
    for part, first, last in con.execute(parts).fetchall():
        folders = [site.folder.file(key) / "positions" / f"bucket={part}" for (key,) in keys]
        found = [file for folder in folders for file in sorted(folder.glob("*.parquet"))]
        # Files that an earlier release wrote have fewer columns.
        rows = parquet_query(found or [inputs / "none.parquet"], by_name=True)
        queries.append(f"{rows} where mmsi between {first} and {last}")
    bucket.view(
        "plumbing/cluster/linked_positions",
        {"parquet_files": "files"},
        name="positions",
        parquet=" union all by name ".join(queries) or parquet_query([inputs / "none.parquet"]),
    )
