"""Repeats a command until it is stopped."""

import signal
import time
from collections.abc import Callable

from aisduck.cli.failures import describe_failure
from aisduck.cli.terminal import TerminalReporter
from aisduck.engine.interrupts import is_interrupt
from aisduck.errors import BusyError, UsageError

# How many of the latest notes are not given again.
_REMEMBERED = 10_000


class Terse(TerminalReporter):
    """Gives each note once, however many rounds come upon it, and no progress in a log."""

    def __init__(self) -> None:
        super().__init__()
        self._given: dict[str, None] = {}

    def progress(self, label: str, done: int, total: int | None) -> None:
        if self._is_live:
            super().progress(label, done, total)

    def note(self, message: str) -> None:
        if message not in self._given:
            super().note(message)
            self._given[message] = None
        if len(self._given) > _REMEMBERED:
            del self._given[next(iter(self._given))]


def repeat(work: Callable[[], float], pause_s: float) -> None:
    """Call `work`, and wait for as many seconds as it returns, until Ctrl-C or SIGTERM.

    Once it has worked, a failure is only told, and it is tried again after `pause_s`.
    """
    _stop_on_sigterm()
    has_worked, told, reporter = False, None, TerminalReporter()
    try:
        while True:
            try:
                wait_s, has_worked, told = work(), True, None
            except Exception as error:
                failure = None if is_interrupt(error) else describe_failure(error)
                may_pass = has_worked or isinstance(error, BusyError)
                if failure is None or isinstance(error, UsageError) or not may_pass:
                    raise
                if failure != told:
                    reporter.note(f"Error: {failure.message} It will be tried again.")
                wait_s, told = pause_s, failure
            time.sleep(wait_s)
    except BaseException as error:
        if not is_interrupt(error):
            raise


def _stop_on_sigterm() -> None:
    """As Ctrl-C does, which waits for a commit to end."""
    # A shell starts a job in the background with Ctrl-C ignored.
    if not callable(signal.getsignal(signal.SIGINT)):
        signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, lambda *_: signal.raise_signal(signal.SIGINT))
