"""What the machine has run out of: memory, threads, disk or files."""

import ctypes
import os
import re
import sys
import threading
from contextlib import suppress
from typing import NamedTuple

from aisduck.errors import AisduckError
from aisduck.wording.voice import arg

if sys.platform != "win32":
    import resource

_NO_MEMORY = re.compile(
    r"(?i)out of memory|failed to (pin|allocate) (block|data)|could not allocate|bad_alloc"
    r"|cannot allocate memory|failed to map segment|cannot map zero-fill"
)
_NO_THREADS = re.compile(r"can't start new thread|Resource temporarily unavailable")
_NO_THREADS_CAUSE = "The system allows too little memory or too few threads"
_M_ARENA_MAX = -8


class Shortage(NamedTuple):
    """What ran out, what to do about it, and the system's own words."""

    cause: str
    remedy: str
    detail: str

    def message(self, kept: str) -> str:
        """All of it, around a sentence on what the database holds."""
        return f"{self.cause}. {kept} {self.remedy}" + (f" ({self.detail})" if self.detail else "")


def shortage(error: BaseException) -> Shortage | None:
    """The shortage behind an error. DuckDB wraps one that strikes in a commit in other errors."""
    text = str(error)
    detail = text.partition("\n")[0]
    if "File too large" in text:
        remedy = "Raise the limit (`ulimit -f`), or use a disk that allows larger files."
        cause = "A file has reached the largest size allowed, so for it the disk is full"
        return Shortage(cause, remedy, detail)
    if "No space left" in text or "quota exceeded" in text:
        return Shortage("The disk is full", "Make room and run the same command.", detail)
    if "Too many open files" in text:
        return Shortage("Too many files are open", "Raise the limit (`ulimit -n`).", detail)
    if _NO_THREADS.search(text):
        return Shortage(_NO_THREADS_CAUSE, _no_threads_remedy(), detail)
    # A library that finds no memory as it loads may fail without saying why.
    is_unexplained = isinstance(error, SystemError) and is_capped()
    if isinstance(error, MemoryError) or is_unexplained or _NO_MEMORY.search(text):
        remedy = f"Raise {arg('memory_limit')} or lower {arg('threads')}."
        if is_capped():
            remedy = f"Raise `ulimit -v` or `-d`, or set {arg('memory_limit')} well below it."
        return Shortage("Out of memory", remedy, detail)
    return None


def _no_threads_remedy() -> str:
    return f"Raise the limit (`ulimit -v`, `-d` or `-u`), or lower {arg('threads')}."


def is_capped() -> bool:
    """Whether `ulimit` restricts this process's memory."""
    if sys.platform == "win32":
        return False
    kinds = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)


def spare_address_space() -> None:
    """Under `ulimit`, keep libraries from reserving memory they will not use. Call it first."""
    if is_capped():
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
        # glibc reserves 64 MB for each thread, unless they share.
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def require_threads(n: int) -> None:
    """Try out so many threads at once. Where DuckDB cannot start one, it aborts the process."""
    done = threading.Event()
    started = []
    try:
        for _ in range(n):
            thread = threading.Thread(target=done.wait)
            thread.start()
            started.append(thread)
    except (RuntimeError, MemoryError) as error:
        raise AisduckError(f"{_NO_THREADS_CAUSE}. {_no_threads_remedy()}") from error
    finally:
        done.set()
        for thread in started:
            thread.join()
