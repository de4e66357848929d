"""All vessels, divided into buckets that can be worked on apart."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from typing import TypeVar

from aisduck.build.space import Space
from aisduck.reporter import Reporter
from aisduck.store.engine import Connection, thread_count

T = TypeVar("T")


class Fleet(ABC):
    """Runs a task on every bucket, in threads here or on the workers of a cluster."""

    # Whether there is one bucket, and all its values fit in memory at once.
    is_small = False

    @abstractmethod
    def each(self, label: str, task: Callable[[Space], T], keep: Sequence[str] = ()) -> list[T]:
        """The task's result for each bucket. The task and its result must be picklable.

        A later task can count only on the bucket's inputs and on the tables named in `keep`.
        """

    @abstractmethod
    def whole(self, name: str) -> str:
        """The query for a kept table's rows from all buckets."""


class LocalFleet(Fleet):
    """Buckets that are schemas of one DuckDB instance, each with its own connection."""

    def __init__(
        self, con: Connection, buckets: list[Space], n_workers: int, reporter: Reporter
    ) -> None:
        self._con = con
        self.buckets = buckets
        self._n_workers = n_workers
        self._reporter = reporter

    def each(self, label: str, task: Callable[[Space], T], keep: Sequence[str] = ()) -> list[T]:
        threads = thread_count(self._con)
        # Each query now runs on the thread that calls it, and the buckets supply the parallelism.
        self._con.execute("set threads = 1")
        pool = ThreadPoolExecutor(self._n_workers)
        futures = [pool.submit(task, bucket) for bucket in self.buckets]
        try:
            self._reporter.progress(label, 0, len(futures))
            for done, future in enumerate(as_completed(futures), 1):
                future.result()
                self._reporter.progress(label, done, len(futures))
            return [future.result() for future in futures]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            # An interrupt that falls between two of a task's queries is lost, so repeat it.
            while running := [future for future in futures if not future.done()]:
                for bucket in self.buckets:
                    bucket.con.interrupt()
                wait(running, timeout=0.05)
            self._con.execute(f"set threads = {threads}")

    def whole(self, name: str) -> str:
        return " union all ".join(f"select * from {bucket.ref(name)}" for bucket in self.buckets)
