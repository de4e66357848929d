"""Servers on loopback, and recorders that listen to them."""

import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from aisduck.record import record
from tests.ingest.helpers import Notes

DEADLINE_S = 30


def until(condition):
    deadline = time.monotonic() + DEADLINE_S
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.01)
    return found


def written(folder):
    """The whole lines in a folder's logs."""
    texts = (path.read_bytes() for path in sorted(folder.glob("*.log")))
    return [line.decode("latin-1") for text in texts for line in text.split(b"\n")[:-1]]


def wire(*lines, end="\r\n"):
    return "".join(line + end for line in lines).encode("latin-1")


class Server(socket.socket):
    """A port of the test's own. It refuses connections until it listens."""

    def __init__(self, host="127.0.0.1", kind=socket.SOCK_STREAM):
        super().__init__(socket.AF_INET6 if ":" in host else socket.AF_INET, kind)
        self.bind((host, 0))
        self.settimeout(DEADLINE_S)
        self.port = self.getsockname()[1]
        scheme = "tcp" if kind == socket.SOCK_STREAM else "udp"
        self.url = f"{scheme}://{f'[{host}]' if ':' in host else host}:{self.port}"

    def client(self):
        self.listen()
        link, _ = self.accept()
        link.settimeout(DEADLINE_S)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return link


class Running(Notes):
    """A recorder in a thread, and what it says."""

    def __init__(self, pool, url, folder, **options):
        super().__init__()
        self.event = threading.Event()
        self.future = pool.submit(record, url, folder, stop=self.event, reporter=self, **options)

    def stop(self):
        self.event.set()
        return self.future.result(DEADLINE_S)


@contextmanager
def recording(url, folder, **options):
    with ThreadPoolExecutor(1) as pool:
        running = Running(pool, url, folder, **options)
        try:
            yield running
        finally:
            running.event.set()
