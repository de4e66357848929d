"""All vessels, divided into buckets that can be worked on apart."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed, wait
from contextlib import closing
from typing import TypeVar

from aisduck.engine.connection import Connection, single_threaded
from aisduck.engine.memory import give_back
from aisduck.engine.space import Space
from aisduck.reporter import Reporter

T = TypeVar("T")


# Results that may wait to be merged.
_HELD = 16


class Fleet(ABC):
    """Runs a task on every bucket, in threads here or on the workers of a cluster."""

    # Whether there is one bucket, and all its values fit in memory at once.
    is_small = False

    def __init__(self, n_buckets: int, reporter: Reporter) -> None:
        self.n_buckets = n_buckets
        self._reporter = reporter

    def each(
        self,
        label: str,
        task: Callable[[Space], T],
        keep: Sequence[str] = (),
        merge: Callable[[list[T]], T] | None = None,
    ) -> list[T]:
        """The task's results, in no order. With `merge`, they are merged as they come, into one.

        The task and its result must be picklable. A later task can count only on the tables named
        in `keep`; a task that keeps any returns counts or nothing.
        """
        results: list[T] = []
        self._reporter.progress(label, 0, self.n_buckets)
        with closing(self._run(task, keep)) as arrivals:
            for done, result in enumerate(arrivals, 1):
                results.append(result)
                if merge and (len(results) > _HELD or done == self.n_buckets):
                    results = [merge(results)]
                self._reporter.progress(label, done, self.n_buckets)
        return results

    @abstractmethod
    def _run(self, task: Callable[[Space], T], keep: Sequence[str]) -> Generator[T]:
        """Each bucket's result, as it comes."""

    @abstractmethod
    def whole(self, name: str) -> str:
        """The query for a kept table's rows from all buckets."""


class LocalFleet(Fleet):
    """Buckets that are schemas of one DuckDB instance, each with its own connection."""

    def __init__(
        self, con: Connection, buckets: list[Space], n_workers: int, reporter: Reporter
    ) -> None:
        super().__init__(len(buckets), reporter)
        self._con = con
        self.buckets = buckets
        self._n_workers = n_workers

    def _run(self, task: Callable[[Space], T], keep: Sequence[str]) -> Generator[T]:
        self._tidy()
        # The buckets supply the parallelism.
        with single_threaded(self._con):
            pool = ThreadPoolExecutor(self._n_workers)
            futures = {pool.submit(task, bucket) for bucket in self.buckets}
            try:
                for future in as_completed(futures):
                    futures.remove(future)
                    yield future.result()
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
                self._stop(futures)
        self._tidy()

    def _tidy(self) -> None:
        # Buckets take turns only where memory is short.
        if self.n_buckets > self._n_workers:
            give_back()

    def _stop(self, futures: set[Future[T]]) -> None:
        # An interrupt that falls between two of a task's queries is lost, so repeat it.
        while running := [future for future in futures if not future.done()]:
            for bucket in self.buckets:
                bucket.con.interrupt()
            wait(running, timeout=0.05)

    def whole(self, name: str) -> str:
        return " union all ".join(f"select * from {bucket.ref(name)}" for bucket in self.buckets)
