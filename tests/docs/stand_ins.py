"""What a reader would have of their own, made when an example first names it."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from aisduck.simulate import simulate
from tests.docs.pages import ROOT
from tests.record.support import DEADLINE_S, Server, until, wire, written

_MESSAGES = 2000


def _logs(folder):
    folder.mkdir()
    simulate(folder / "2021-07-01.log", _MESSAGES)


STAND_INS = {
    "logs/": _logs,
    "archive/": _logs,
    "docs/images/": lambda folder: folder.mkdir(parents=True),
    "tests/cases/": lambda folder: shutil.copytree(ROOT / "tests" / "cases", folder),
}


def supply(code):
    for name, make in STAND_INS.items():
        if re.search(rf"(?<![\w/.-]){re.escape(name)}", code) and not Path(name).exists():
            make(Path(name))


def record(words):
    """`aisduck record`, with a server on loopback in place of the receiver, until all is sent."""
    [at] = [n for n, word in enumerate(words) if "://" in word]
    folder, feed = Path(words[at + 1]), Path(".feed.log")
    simulate(feed, _MESSAGES, overwrite=True)
    lines = feed.read_text().splitlines()
    wanted = len(written(folder)) + len(lines)
    with Server() as server:
        server.listen()
        command = [sys.executable, "-m", *words[:at], server.url, *words[at + 1 :]]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
        ) as recorder:
            try:
                with server.client() as link:
                    link.sendall(wire(*lines))
                    until(lambda: len(written(folder)) == wanted)
                    recorder.terminate()
                    said = recorder.communicate(timeout=DEADLINE_S)[0]
            finally:
                recorder.kill()
    return recorder.returncode, said.replace(server.url.partition("//")[2], _host(words[at]))


def _host(url):
    return url.partition("//")[2]
