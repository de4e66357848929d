"""The command line: parses, calls and prints. Each module adds its commands to `app`."""

import atexit
import gc
import io
import os
import sys
from contextlib import nullcontext
from importlib import import_module

from aisduck.cli.app import app
from aisduck.cli.failures import describe_failure
from aisduck.cli.imports import without_pandas
from aisduck.engine.interrupts import spare_imports
from aisduck.engine.shortages import spare_address_space
from aisduck.wording.voice import command_line

# In the order of --help.
_MODULES = """
    run update load inspect record info check sql zones encounters thresholds compare evaluate near
    export plot report simulate
"""
for _module in _MODULES.split():
    import_module(f"{__name__}.{_module}")


@command_line()
def main() -> None:
    """Run `aisduck`. A failure that the user can mend ends in a message, not a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe gets UTF-8 whatever the locale; a terminal gets what it can show.
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace"
            )
    spare_address_space()
    spare_imports()
    # Nothing here needs its threads, and each spins for a while as NumPy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Dask compares the client's packages with the workers'.
    uses_dask = any(word.partition("=")[0] == "--cluster" for word in sys.argv)
    try:
        with nullcontext() if uses_dask else without_pandas():
            app(prog_name="aisduck")
    except SystemExit as end:
        if not end.code:
            # All is closed, so Python need not take every library apart as it shuts down.
            atexit.register(gc.freeze)
        raise
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except Exception as error:
        failure = describe_failure(error)
        if failure is None:
            raise
        print(f"Error: {failure.message}", file=sys.stderr, flush=True)
        if isinstance(error, ImportError | SystemError | MemoryError):
            # A library that is half loaded crashes as Python shuts down.
            os._exit(failure.status)
        sys.exit(failure.status)
