"""What aisduck is measured against: other tools, each in its own environment, and its own past."""

import compileall
import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import venv
from collections.abc import Sequence
from pathlib import Path

# PyTSA does not declare the last three.
PYTSA = ("pytsa-ais==2.3.15", "typing_extensions", "psutil", "pandas<3")
# Release 1.7.2 decodes nothing.
AISDB = ("aisdb==1.7.0",)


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


def aisduck_at(commit: str) -> list[str]:
    """The command that runs aisduck as it was at a commit, with this interpreter's packages."""
    folder = bench_dir() / "commits" / commit
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", commit], cwd=Path(__file__).parents[1])
        draft = folder.with_name("draft")
        shutil.rmtree(draft, ignore_errors=True)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(draft, filter="data")
        # Or its first timed run would pay for this.
        compileall.compile_dir(draft / "aisduck", quiet=1)
        draft.rename(folder)
    start = f"import sys; sys.path.insert(0, {str(folder)!r}); import aisduck.cli as c; c.main()"
    return [sys.executable, "-c", start]
