"""Ending a recording between two steps, however it is asked for."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

# The longest that anything waits before it looks whether to stop.
TICK_S = 0.1

IsStopped = Callable[[], bool]


@contextmanager
def stopping(stop: threading.Event | None) -> Iterator[IsStopped]:
    """Inside, Ctrl-C and SIGTERM ask for the end, as `stop` does, and interrupt nothing."""
    # Not an Event: a handler that waits for a lock may wait for the code that it interrupted.
    caught: set[int] = set()
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            numbers = [signal.SIGINT]
            # A program that handles SIGTERM itself keeps doing so.
            if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
                numbers.append(signal.SIGTERM)
            for number in numbers:
                before = signal.signal(number, lambda number, _: caught.add(number))
                stack.callback(signal.signal, number, before or signal.SIG_DFL)
        yield lambda: bool(caught) or (stop is not None and stop.is_set())


def pause(seconds: float, is_stopped: IsStopped) -> None:
    """Sleep, unless it is time to stop."""
    until = time.monotonic() + seconds
    while not is_stopped() and (left := until - time.monotonic()) > 0:
        time.sleep(min(left, TICK_S))
