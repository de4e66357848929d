"""Buckets that are Parquet files in the shared folder, worked on by Dask workers."""

import pickle
from collections.abc import Callable, Generator, Sequence
from functools import partial
from pathlib import Path

from aisduck.cluster.folder import key_of
from aisduck.cluster.session import Session
from aisduck.cluster.tasks import Site, Step, run_step
from aisduck.engine.fleet import Fleet, T
from aisduck.engine.parquet import parquet_query
from aisduck.engine.space import Space
from aisduck.reporter import Reporter
from aisduck.settings import Settings


class ClusterFleet(Fleet):
    """A step's folder is named after the step and all before it, so a second run finds it done."""

    def __init__(
        self, session: Session, site: Site, build: Path, settings: Settings, reporter: Reporter
    ) -> None:
        super().__init__(site.folder.n_buckets, reporter)
        self._session, self._site, self._build, self._settings = session, site, build, settings
        self.tables: dict[str, Path] = {}

    def _run(self, task: Callable[[Space], T], keep: Sequence[str]) -> Generator[T]:
        output = self._build / str(key_of(self.tables, pickle.dumps(task)))
        step = Step(self._settings, self._build / "inputs", dict(self.tables), task, keep, output)
        submit = partial(self._session.client.submit, run_step, self._site, step, pure=False)
        yield from self._session.finished([submit(number) for number in range(self.n_buckets)])
        self.tables |= dict.fromkeys(keep, output)

    def whole(self, name: str) -> str:
        return parquet_query([self.tables[name]], f"bucket=*/{name}.parquet")
