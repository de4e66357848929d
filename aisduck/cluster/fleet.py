"""Buckets that stay on the Dask workers which took their first step."""

import pickle
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from aisduck.cluster.folder import key_of
from aisduck.cluster.host import Ticket
from aisduck.cluster.session import Session
from aisduck.cluster.tasks import Build, Site, Step, run_step, write_out
from aisduck.engine.fleet import Fleet, T
from aisduck.engine.parquet import parquet_query
from aisduck.engine.space import Space
from aisduck.reporter import Reporter
from aisduck.settings import Settings


class ClusterFleet(Fleet):
    """If a bucket's worker is lost, another does the steps again that kept tables."""

    def __init__(self, session: Session, build: Build, lease: str, reporter: Reporter) -> None:
        super().__init__(build.site.folder.n_buckets, reporter)
        self._session, self._build, self._lease = session, build, lease
        self._homes: dict[int, str] = {}
        self._history: list[bytes] = []
        self._folders: dict[str, Path] = {}
        self._written: set[Path] = set()

    def _run(self, task: Callable[[Space], T], keep: Sequence[str]) -> Generator[T]:
        # Dask would send arrays apart from the rest, and they would arrive unaligned.
        pickled = pickle.dumps(task)
        yield from self._on_buckets(lambda _: pickled, is_kept=bool(keep))
        if keep:
            self._history.append(pickled)
            step = self._build.folder / str(key_of(self._history))
            self._folders |= {name: step / name for name in keep}

    def whole(self, name: str) -> str:
        """The table leaves the workers only now."""
        folder = self._folders[name]

        def task(number: int) -> bytes:
            target = folder / f"bucket={number}"
            return pickle.dumps(partial(write_out, self._build.site.folder, name, target))

        if folder not in self._written:
            list(self._on_buckets(task, is_kept=False))
            self._written.add(folder)
        return parquet_query([folder], f"bucket=*/{name}.parquet")

    def _on_buckets(self, task: Callable[[int], bytes], *, is_kept: bool) -> Generator[Any]:
        client, homes = self._session.client, self._homes
        arrivals = self._session.arrivals()
        numbers: dict[Any, int] = {}

        def submit(number: int) -> None:
            home = homes.get(number)
            ticket = Ticket(self._lease, number, len(self._history))
            step = Step(ticket, task(number), is_kept, None if home else tuple(self._history))
            # With `allow_other_workers`, an idle worker could steal the task.
            future = client.submit(run_step, self._build, step, pure=False, workers=home and [home])
            numbers[future] = number
            arrivals.add(future)

        def move(future: Any) -> None:
            number = numbers.pop(future)
            future.release()
            del homes[number]
            submit(number)

        def move_orphans(workers: Collection[str]) -> None:
            for future, number in list(numbers.items()):
                if number in homes and homes[number] not in workers:
                    move(future)

        try:
            for number in range(self.n_buckets):
                submit(number)
            while numbers:
                future, answer = self._session.next(arrivals, numbers, move_orphans)
                if answer is None:
                    move(future)
                else:
                    homes[numbers.pop(future)], result = answer
                    future.release()
                    yield result
        finally:
            for future in numbers:
                future.release()


@contextmanager
def cluster_fleet(
    session: Session, site: Site, folder: Path, settings: Settings, reporter: Reporter
) -> Iterator[Fleet]:
    """The buckets of a build whose inputs lie in `folder`. Afterwards, the workers free them."""
    lease = session.client.submit(int, key=f"aisduck-lease-{uuid4().hex}")
    try:
        yield ClusterFleet(session, Build(site, folder, settings), lease.key, reporter)
    finally:
        lease.release()
