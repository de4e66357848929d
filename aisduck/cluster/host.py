"""A worker's DuckDB, in which buckets stay from one task to the next.

All runs on a worker share it, and so share one memory limit. It is closed when none needs it.
"""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import RLock
from typing import Any
from uuid import uuid4

import duckdb
from distributed import Status

from aisduck.engine.connection import Connection, connect, hide_progress_bar
from aisduck.engine.templates import literal

_WATCH_S = 1.0
# So many looks at a worker that is paused and idle, and it gives up its buckets.
_PATIENCE = 30
_HOSTS: dict[str, "Host"] = {}


@dataclass(frozen=True)
class Room:
    """A database in memory, and a connection that has it as its default."""

    con: Connection
    catalog: str


@dataclass(frozen=True)
class Ticket:
    """Names a bucket as it is after so many steps.

    `lease` is the key of a task that the client holds while it builds. The scheduler forgets that
    when the client lets go of it, or dies.
    """

    lease: str
    number: int
    n_steps: int


class Host:
    """Each query runs on the thread that calls it. What does not fit spills to the local disk."""

    def __init__(self, worker: Any) -> None:
        self._worker = worker
        self._lock = RLock()
        self._con: Connection | None = None
        self._limit = 0
        self._n_rooms = 0
        self._kept: dict[Ticket, Room] = {}
        self._is_watched = False
        self._n_stalls = 0

    def open(self, bytes_per_thread: int) -> Room:
        """An empty room. Of the memory limits that are asked for, the largest holds."""
        catalog = f"room_{uuid4().hex}"
        with self._lock:
            if self._con is None:
                self._con, self._limit = connect(threads=1), 0
                # DuckDB makes this folder if it needs it, and then deletes it too.
                spill = Path(self._worker.local_directory, f"aisduck-{uuid4().hex}")
                self._con.execute(f"set temp_directory = {literal(spill)}")
            self._limit = max(self._limit, bytes_per_thread * self._worker.state.nthreads)
            self._con.execute(f"set memory_limit = '{self._limit}B'")
            room = Room(self._con.cursor(), catalog)
            self._n_rooms += 1
        with self.closing_on_error(room):
            room.con.execute(f"attach ':memory:' as {catalog}; use {catalog}")
            hide_progress_bar(room.con)
        return room

    def close(self, room: Room) -> None:
        """Free all that is in a room."""
        with self._lock:
            assert self._con is not None
            room.con.close()
            self._n_rooms -= 1
            # After a fatal error, closing is all that DuckDB still does.
            with suppress(duckdb.Error):
                self._con.execute(f"detach {room.catalog}")
            if not self._n_rooms:
                self._con.close()
                self._con = None

    @contextmanager
    def closing_on_error(self, room: Room) -> Iterator[None]:
        """No later task may meet what a failed one has half done."""
        try:
            yield
        except BaseException:
            self.close(room)
            raise

    def keep(self, ticket: Ticket, room: Room) -> None:
        """Keep a room until it is taken, or its lease ends."""
        with self._lock:
            if twin := self._kept.get(ticket):
                self.close(twin)
            self._kept[ticket] = room
            if not self._is_watched:
                self._is_watched = True
                self._worker.loop.add_callback(self._watch)

    def take(self, ticket: Ticket) -> Room | None:
        """The kept room, if it is here."""
        with self._lock:
            return self._kept.pop(ticket, None)

    async def _watch(self) -> None:
        """Runs in the worker's event loop, which must not wait for DuckDB or the lock."""
        worker = self._worker
        while True:
            await asyncio.sleep(_WATCH_S)
            ended = leases = {ticket.lease for ticket in self._kept.copy()}
            if worker.status not in (Status.closing, Status.closed, Status.failed):
                try:
                    states = await worker.scheduler.get_task_status(keys=list(leases))
                except OSError:
                    continue
                ended = {lease for lease in leases if states[lease] is None}
            if not await asyncio.to_thread(self._tidy, ended):
                return

    def _tidy(self, ended: set[str]) -> bool:
        """Says whether there is more to watch."""
        with self._lock:
            for ticket in [ticket for ticket in self._kept if ticket.lease in ended]:
                self.close(self._kept.pop(ticket))
            # Dask starts no task on a worker that is short of memory, so none would free any.
            if self._worker.status == Status.paused and self._n_rooms == len(self._kept):
                self._n_stalls += 1
                self._spill()
            else:
                self._n_stalls = 0
            # If spilling did not help, closing does. The next step makes a lost bucket again.
            if self._n_stalls >= _PATIENCE:
                self._n_stalls = 0
                while self._kept:
                    self.close(self._kept.popitem()[1])
            self._is_watched = bool(self._kept)
            return self._is_watched

    def _spill(self) -> None:
        if self._con is not None:
            # Only worth a try: DuckDB does not promise to spill before it refuses such a limit.
            with suppress(duckdb.Error):
                self._con.execute("set memory_limit = '1MB'")
            with suppress(duckdb.Error):
                self._con.execute(f"set memory_limit = '{self._limit}B'")


def host_of(worker: Any) -> Host:
    """Several workers may live in one process."""
    return _HOSTS.setdefault(worker.id, Host(worker))
