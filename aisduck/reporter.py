"""How long work talks to whoever started it."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Reporter:
    """Receives notes, progress and timings. This one sends notes to `logging`."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    def note(self, message: str) -> None:
        """Something that the user should know."""
        logging.getLogger("aisduck").warning("%s", message)

    def progress(self, label: str, done: int, total: int | None) -> None:
        """`done` of `total` units of the work called `label` are finished."""

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Add the time spent inside to `seconds[name]`."""
        started = time.perf_counter()
        try:
            yield
        finally:
            self.add(name, time.perf_counter() - started)

    def add(self, stage: str, seconds: float) -> None:
        """Count so many seconds towards a stage."""
        self.seconds[stage] = self.seconds.get(stage, 0.0) + seconds


class Unrepeating(Reporter):
    """Passes all on to another, but each note only once: for work that takes a step twice."""

    def __init__(self, other: Reporter) -> None:
        self.seconds, self._other, self._said = other.seconds, other, set[str]()

    def note(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self._other.note(message)

    def progress(self, label: str, done: int, total: int | None) -> None:
        self._other.progress(label, done, total)
