"""Separate Python environments for the tools that aisduck is measured against."""

import os
import subprocess
import sys
import tempfile
import venv
from collections.abc import Sequence
from pathlib import Path

# PyTSA does not declare the last three.
PYTSA = ("pytsa-ais==2.3.15", "typing_extensions", "psutil", "pandas<3")


def bench_dir() -> Path:
    """Where benchmarks keep what is slow to make: AISDUCK_BENCH_DIR, or in the temp folder."""
    folder = Path(
        os.environ.get("AISDUCK_BENCH_DIR") or Path(tempfile.gettempdir(), "aisduck-bench")
    )
    folder.mkdir(parents=True, exist_ok=True)
    return folder.resolve()


def python_with(name: str, requirements: Sequence[str]) -> Path:
    """The interpreter of the environment `name`. It is made again if the requirements change."""
    folder = bench_dir() / "environments" / name
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    # Written last, so that an interrupted install is not taken for a finished one.
    receipt = folder / "installed.txt"
    wanted = "\n".join([sys.version, *sorted(requirements)])
    if not (python.exists() and receipt.exists() and receipt.read_text() == wanted):
        print(f"Installing {' '.join(requirements)} in {folder}", file=sys.stderr)
        venv.create(folder, clear=True, with_pip=True)
        install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*install, *requirements], check=True, stdout=sys.stderr)
        receipt.write_text(wanted)
    return python
