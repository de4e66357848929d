"""Follows a page as its reader would: each example in turn, in a new folder that holds data/."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock, patch

from aisduck import Database
from aisduck.cli import app
from aisduck.cli.failures import describe_failure
from tests.docs import commands, stand_ins
from tests.docs.pages import ROOT

HOUR = "aisduck run data/noaa_ny_harbor.csv.gz"
TWO_DAYS = "aisduck run data/noaa_ny_december*.csv.gz"
_DB = Path("ais.duckdb")
_TIMEOUT_S = 300


class Reader:
    """All pages get the same path, because a database knows its files by theirs."""

    def __init__(self, home):
        self.folder = home / "page"
        self._builds = {}
        self._names = {}
        program = home / "aisduck"
        program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m aisduck "$@"\n')
        program.chmod(0o755)
        self._environment = {
            "PATH": f"{home}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")])),
            "COLUMNS": "100",
        }

    @contextmanager
    def new_page(self):
        """Gives the names that the page's Python defines."""
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(ROOT / "data", self.folder / "data")
        self._names = {"__name__": "page"}
        with chdir(self.folder), patch.dict(os.environ, self._environment):
            try:
                yield self._names
            finally:
                for value in self._names.values():
                    if isinstance(value, Database):
                        value.close()

    def follow(self, example):
        """The exit status and the printed lines; or None for an example that is not run."""
        run = {"sh": self._command, "sql": self._query, "python": self._python}[example.language]
        result = run(example.code)
        if result is None:
            return None
        # Progress shows only on a slow machine.
        said = re.sub(r"(?m)^.* \.\.\.( \d+%)?\n", "", result[1])
        return result[0], said.replace(str(self.folder), "...").rstrip().splitlines()

    def _command(self, code):
        if not commands.is_run(code):
            return None
        if commands.needs_shell(code) or not code.startswith("aisduck"):
            is_endless = re.search(r"aisduck record|--watch", code)
            assert not is_endless, "Give a command that never ends a line of its own."
            stand_ins.supply(code)
            return _process("bash", "-e", "-o", "pipefail", "-c", code)
        [words] = commands.parts(code)
        if words[1:2] == ["record"] and "--help" not in words:
            return stand_ins.record(words)
        stand_ins.supply(code)
        line = " ".join(words)
        if line in (HOUR, TWO_DAYS) and not _DB.exists():
            return self._shared(line)
        with _one_round():
            return _aisduck(_expanded(code))

    def _shared(self, line):
        if line not in self._builds:
            self._builds[line] = _aisduck(_expanded(line)), _DB.read_bytes()
        result, content = self._builds[line]
        _DB.write_bytes(content)
        return result

    def _query(self, code):
        return _aisduck(["sql", "--", code])

    def _python(self, code):
        compiled = compile(code, "<example>", "exec")
        if any(word in code for word in commands.PYTHON_NOT_RUN):
            return None
        stand_ins.supply(code)
        if "__main__" in code:
            Path("example.py").write_text(code, encoding="utf-8")
            return _process(sys.executable, "example.py")
        with redirect_stdout(StringIO()) as said:
            exec(compiled, self._names)
        return 0, said.getvalue()


def _process(*words):
    done = subprocess.run(
        words,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=_TIMEOUT_S,
    )
    return done.returncode, done.stdout


def _expanded(code):
    """The arguments that a shell would pass."""
    status, said = _process("bash", "-c", f"printf '%s\\0' {code}")
    assert status == 0, said
    return said.split("\0")[1:-1]


def _aisduck(arguments):
    """Not by `CliRunner`, whose buffers lose the order of notes and results."""
    said, status = StringIO(), 0
    with redirect_stdout(said), redirect_stderr(said):
        try:
            app(arguments, prog_name="aisduck")
        except SystemExit as stop:
            status = stop.code or 0
        except Exception as error:
            failure = describe_failure(error)
            if failure is None:
                raise
            print(f"Error: {failure.message}")
            status = failure.status
    return status, said.getvalue()


@contextmanager
def _one_round():
    """Presses Ctrl-C when `--watch` first pauses."""
    clock = SimpleNamespace(sleep=Mock(side_effect=KeyboardInterrupt))
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        with patch("aisduck.cli.watching.time", clock):
            yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
