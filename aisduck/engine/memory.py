"""Memory that the process has freed, but that its allocators still hold."""

import ctypes
import sys
from contextlib import suppress

import pyarrow as pa


def give_back() -> None:
    """Return what Arrow and glibc keep for reuse. No memory limit counts it."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        # Other C libraries have no malloc_trim(3).
        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
