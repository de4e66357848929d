"""Times a whole process, and watches the memory of it and its children."""

import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Measured:
    """One run of a command."""

    seconds: float
    cpu_seconds: float
    peak_mb: float
    output: str


def measure(command: Sequence[object], folder: Path) -> Measured:
    """Run a command in a folder. Peak memory is resident memory, summed over its processes."""
    sums = [0]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), cwd=folder, stdout=out, stderr=err)
        ended = threading.Event()
        watcher = threading.Thread(target=_watch, args=(process.pid, sums, ended))
        watcher.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        ended.set()
        watcher.join()
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{err.read()[-3000:]}")
        # The kernel knows the largest single process exactly; sampling finds the sum.
        largest = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        # A child starts with this process's peak as its own, so a figure within that says nothing.
        if any(sums) and usage.ru_maxrss <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
            largest = 0
        peak_mb = max(largest, *sums) / 1e6
        return Measured(seconds, usage.ru_utime + usage.ru_stime, peak_mb, out.read())


def _watch(pid: int, sums: list[int], ended: threading.Event) -> None:
    while not ended.wait(0.25):
        with suppress(psutil.Error):
            root = psutil.Process(pid)
            sums.append(sum(p.memory_info().rss for p in [root, *root.children(recursive=True)]))
