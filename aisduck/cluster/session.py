"""Connects to a Dask scheduler, or starts one, and waits for tasks."""

import logging
import os
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from uuid import uuid4

import dask
from distributed import Client, Future, KilledWorker, LocalCluster, as_completed
from distributed.comm import CommClosedError

from aisduck.cluster.tasks import MEMORY_SHARE, USUAL_MEMORY, Site, check_worker
from aisduck.errors import AisduckError, UsageError
from aisduck.reporter import Reporter
from aisduck.wording.voice import arg

_CONNECT_S = 10
# A batch system may take this long to start a worker, or to replace the last one.
_PATIENCE_S = 900
_LOOK_S = 1
_RESUME = "The decoded files are kept; the same command carries on from there."
LOCAL_CONFIG: dict[str, Any] = {
    # Dask has malloc give back every freed array, and the next must then be paged in anew.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    # These serve a dashboard, and there is none.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
}


class Session:
    """A client whose failures come out as plain messages."""

    def __init__(self, client: Any, reporter: Reporter) -> None:
        self.client = client
        self._reporter = reporter
        self._alone_since: float | None = None

    def workers(self) -> dict[str, Any]:
        """What the scheduler knows of its workers. Waits until it has one."""
        while not (workers := self._look()):
            time.sleep(0.5)
        return workers

    def _look(self) -> dict[str, Any]:
        if self.client.status != "running":
            raise CommClosedError
        workers: dict[str, Any] = self.client.scheduler_info(n_workers=-1)["workers"]
        if workers:
            self._alone_since = None
        elif self._alone_since is None:
            self._alone_since = time.monotonic()
            self._reporter.note(f"Waiting up to {_PATIENCE_S // 60} minutes for a worker to join.")
        elif time.monotonic() - self._alone_since > _PATIENCE_S:
            raise AisduckError(f"The scheduler has no workers. Start some. {_RESUME}")
        return workers

    def capacity(self) -> tuple[int, int]:
        """The number of worker threads, and the bytes that DuckDB may use in each."""
        workers = self.workers().values()
        memory = min((w["memory_limit"] or 0) / w["nthreads"] or USUAL_MEMORY for w in workers)
        return sum(w["nthreads"] for w in workers), int(memory * MEMORY_SHARE)

    def check(self, site: Site) -> None:
        """Make sure that every worker has this release, and shares the work folder."""
        token = site.folder.root / f"{uuid4().hex}.token"

        # Defined here so that it is sent whole, and runs where aisduck is not installed.
        def probe(path: str) -> tuple[str | None, bool]:
            try:
                from aisduck.cluster.tasks import release  # noqa: PLC0415
            except ImportError:
                return None, False
            return release(), os.access(path, os.R_OK) and os.access(Path(path).parent, os.W_OK)

        token.touch()
        try:
            answers = self.client.run(probe, str(token))
        finally:
            token.unlink()
        for address, (its_release, sees_folder) in answers.items():
            check_worker(address, its_release, sees_folder, site)

    def arrivals(self) -> Any:
        """A queue to `add` tasks to, and to take the `next` from."""
        return as_completed(loop=self.client.loop, with_results=True, raise_errors=False)

    def next(
        self,
        arrivals: Any,
        wanted: Collection[Future],
        on_look: Callable[[Collection[str]], None] = lambda _: None,
    ) -> tuple[Future, Any]:
        """The next wanted task to finish, and its result. `on_look` is told which workers live."""
        since = looked_at = time.monotonic()
        while True:
            while not arrivals.has_ready():
                now = time.monotonic()
                time.sleep(min(0.05, 0.001 + (now - since) / 20))
                if now - looked_at > _LOOK_S:
                    looked_at = now
                    on_look(self._look())
            future, result = next(arrivals)
            if future in wanted:
                if future.status == "error":
                    future.result()
                if isinstance(result, CancelledError):
                    raise result
                return future, result

    def result(self, future: Future) -> Any:
        """Wait for one task."""
        arrivals = self.arrivals()
        arrivals.add(future)
        return self.next(arrivals, [future])[1]


@contextmanager
def session(address: str, n_workers: int, spill: Path, reporter: Reporter) -> Iterator[Session]:
    """Join the cluster at `address`. For `local`, start `n_workers` here and stop them after."""
    # Dask logs a traceback for every failure that is also raised.
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    with ExitStack() as stack:
        with reporter.stage("join the cluster"):
            target = (
                address if address != "local" else stack.enter_context(_local(n_workers, spill))
            )
            client = stack.enter_context(_connect(target))
        try:
            yield Session(client, reporter)
        except KilledWorker as error:
            raise AisduckError(
                "One task killed its worker several times, most likely for want of memory. "
                f"Give the workers more, or raise {arg('n_buckets', '--buckets')}. {_RESUME}"
            ) from error
        except (CancelledError, CommClosedError) as error:
            raise AisduckError(f"Lost the scheduler at {address}. {_RESUME}") from error
        except RuntimeError as error:
            if "deserialization" not in str(error):
                raise
            raise AisduckError(
                "The scheduler cannot read the tasks. Install the same aisduck there too."
            ) from error


def _connect(target: Any) -> Any:
    try:
        return Client(target, timeout=_CONNECT_S, set_as_default=False)
    except ValueError as error:
        raise UsageError(
            f"{arg('address', '--cluster')} takes `local` or an address such as tcp://host:8786, "
            f"not {target!r}."
        ) from error
    except OSError as error:
        raise AisduckError(
            f"No Dask scheduler answers at {target}. Check the address, and that it is running."
        ) from error


def _local(n_workers: int, spill: Path) -> Any:
    with dask.config.set(LOCAL_CONFIG):
        return LocalCluster(
            n_workers=n_workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=str(spill),
            silence_logs=logging.CRITICAL,
        )
