"""A stock DuckDB client in another process."""

import subprocess
import sys
from contextlib import contextmanager

_CLIENT = """
import sys, duckdb
for line in sys.stdin:
    try:
        answer = eval(line)
    except duckdb.Error as error:
        answer = str(error)
    print(ascii(answer), flush=True)
"""


class Client:
    def __init__(self, process):
        self._process, self.pid = process, process.pid

    def _ask(self, expression):
        print(expression, file=self._process.stdin, flush=True)
        return eval(self._process.stdout.readline())

    def open(self, path, read_only=True, name="con"):
        """None, or DuckDB's refusal."""
        return self._ask(f"globals().update({name}=duckdb.connect({str(path)!r}, {read_only}))")

    def close(self):
        self._ask("[globals().pop(n).close() for n in ('con', 'second') if n in globals()]")

    def column(self, query, name="con"):
        return self._ask(f"[row[0] for row in {name}.execute({query!r}).fetchall()]")

    def mine(self, name="con"):
        return self.column("from mine order by all", name)


@contextmanager
def stock_client():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", _CLIENT], **pipes) as process:
        try:
            yield Client(process)
        finally:
            process.kill()
