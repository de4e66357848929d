"""Peers, well and badly behaved."""

import errno
import random
import socket
import struct
import threading
import time
import tracemalloc

import pytest

from aisduck import AisduckError, UsageError
from aisduck.ingest import limits
from aisduck.record import feeds, record, sockets
from aisduck.record.address import parse_address
from aisduck.record.lines import Splitter
from aisduck.record.stamper import Moment, Stamper
from tests.ingest.helpers import EPOCH, Notes, Store, parts, report, tag, utc, voyage
from tests.record.support import Server, recording, until, wire, written

A, B, C, D = (report(211000001 + n) for n in range(4))


def unstamped(folder):
    return [line.rpartition("\\")[2] for line in written(folder)]


@pytest.fixture
def delays(monkeypatch):
    """The waits between tries, which pass at once."""
    asked = []
    monkeypatch.setattr(feeds, "pause", lambda seconds, _: (asked.append(seconds), time.sleep(0)))
    return asked


def test_a_stream_is_readable_while_it_runs_and_nothing_is_sent(server, tmp_path):
    before = int(time.time())
    with recording(server.url, tmp_path) as running, server.client() as link:
        link.sendall(f"{A}\r\n{B}\r{C}\n\n{D[:20]}".encode())
        until(lambda: len(written(tmp_path)) == 3)
        link.sendall(wire(D[20:]))
        until(lambda: len(written(tmp_path)) == 4)
        result = running.stop()
        assert link.recv(1) == b""
    assert unstamped(tmp_path) == [A, B, C, D]
    assert (result.lines, result.stamped, result.dropped) == (4, 4, {})
    assert result.files == sorted(tmp_path.glob("*.log"))
    assert running.notes == [f"Connected to {server.url}."]
    store = Store(tmp_path)
    assert {outcome.status for outcome in store.load(tmp_path)} == {"loaded"}
    assert [utc(before) <= ts <= utc(time.time()) for ts in store.times()] == [True] * 4


def test_lines_are_the_same_wherever_the_reads_fall():
    data = f"{A}\r\n{B}\r{C}\n\r\n".encode()
    for cut in range(len(data)):
        splitter = Splitter(Notes())
        lines = splitter.add(data[:cut]) + splitter.add(data[cut:]) + splitter.end()
        assert lines == [A.encode(), B.encode(), C.encode()] and not splitter.dropped


def test_a_connection_that_drops_leaves_nothing_to_the_next(server, tmp_path, delays):
    header = tag(f"c:{EPOCH}")
    with recording(server.url, tmp_path) as running:
        for data in (wire(A) + B[:20].encode(), C.encode(), wire(header), wire(D)):
            with server.client() as link:
                link.sendall(data)
        until(lambda: len(written(tmp_path)) == 4)
        with server.client() as link:
            link.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        with server.client():
            result = running.stop()
    assert unstamped(tmp_path) == [A, C, "", D]
    assert (result.stamped, result.dropped) == (3, {"cut_short": 1})
    assert len(running.notes) == 3


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", [0.5, 1, 2, 4, 8, 16, 30, 30]),
        (b"Too many clients\r\n", [0.5, 1, 2, 4, 8, 16, 30, 30]),
        (wire(A), [0.5, 1, 2, 4, 4, 4, 4, 4]),
    ],
)
def test_a_peer_that_hangs_up_at_once_is_tried_less_often(server, tmp_path, delays, data, expected):
    with recording(server.url, tmp_path) as running:
        for _ in expected:
            with server.client() as link:
                link.sendall(data)
        with server.client():
            assert delays == expected
            running.stop()
    assert len(running.notes) <= 3


def test_a_refusal_is_told_once_and_a_steady_connection_ends_the_back_off(
    tmp_path, delays, monkeypatch
):
    monkeypatch.setattr(feeds, "_STEADY_S", 0)
    with Server() as server, recording(server.url, tmp_path) as running:
        until(lambda: len(delays) > 8)
        with server.client() as link:
            link.sendall(wire(A))
        with server.client():
            assert delays[-2:] == [30, 0.5]
            running.stop()
    assert running.notes == [
        f"Cannot connect to {server.url}: Connection refused. Trying again until stopped.",
        f"Connected to {server.url}.",
    ]


def test_a_silent_peer_is_left_for_a_new_connection(server, tmp_path, delays, monkeypatch):
    monkeypatch.setattr(feeds, "_SILENT_S", 0.05)
    with recording(server.url, tmp_path) as running, server.client() as first, server.client():
        assert first.recv(1) == b""
        assert "It sent nothing for" in running.notes[1]


def test_keepalive_is_on_and_its_verdict_ends_the_connection(server):
    with sockets.open_socket(parse_address(server.url), lambda: False) as link:
        assert link.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)

    class Dead(socket.socket):
        def recv(self, size):
            raise OSError(errno.ETIMEDOUT, "Connection timed out")

    with Dead() as dead, pytest.raises(TimeoutError):
        next(feeds._stream(dead, lambda: False))


def test_a_name_that_does_not_resolve_is_tried_again(server, tmp_path, delays, monkeypatch):
    resolve = socket.getaddrinfo

    def resolver(host, port, *more):
        if len(delays) < 3:
            raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
        return resolve("127.0.0.1", port, *more)

    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    with recording(f"tcp://feed.invalid:{server.port}", tmp_path) as running, server.client():
        running.stop()
    assert "Name or service not known. Trying again" in running.notes[0]


def test_a_stop_waits_neither_for_the_resolver_nor_for_the_back_off(tmp_path, monkeypatch):
    asked, answer = threading.Event(), threading.Event()

    def resolver(*_):
        asked.set()
        answer.wait()
        raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")

    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    monkeypatch.setattr(feeds, "_FIRST_DELAY_S", 100)
    monkeypatch.setattr(feeds, "_LONGEST_DELAY_S", 100)
    with recording("tcp://feed.invalid:1", tmp_path) as running:
        until(asked.is_set)
        try:
            assert running.stop().files == []
        finally:
            answer.set()
    with recording("tcp://feed.invalid:1", tmp_path) as running:
        until(lambda: running.notes)
        assert running.stop().lines == 0


def test_a_stop_first_reads_what_has_arrived():
    near, far = socket.socketpair()
    with near, far:
        far.sendall(wire(A, B))
        assert b"".join(feeds._stream(near, lambda: True)) == wire(A, B)


def test_noise_and_endless_lines_are_counted_and_the_log_still_loads(server, tmp_path):
    noise = b"\x1f\x8b\x08\x1b[2J\n\xff\xfeA\n" + random.Random(1).randbytes(20_000)
    with recording(server.url, tmp_path) as running, server.client() as link:
        link.sendall(noise + b"\n" + b"x" * 1_000_000 + wire(A, "\0" + B, *[C] * 30))
        until(lambda: unstamped(tmp_path).count(C) == 30)
        result = running.stop()
    n_sent = sum(map(bool, noise.splitlines())) + 32
    assert result.dropped["too_long"] == 1
    assert result.lines + sum(result.dropped.values()) == n_sent
    assert len(running.notes) == 3 and "".join(running.notes).isprintable()
    store = Store(tmp_path)
    store.load(tmp_path)
    assert store.positions("mmsi") == [(211000002,)] + [(211000003,)] * 30


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(limits, "FRAGMENT_LINES", 300)
    splitter, stamper, now = Splitter(Notes()), Stamper(None, Notes()), Moment(EPOCH, 0)
    one = parts(voyage())[0]
    tracemalloc.start()
    try:
        for _ in range(300):
            splitter.add(b"x" * 65_536)
        # First parts whose others never come, all in the same instant.
        for n in range(4000):
            stamper.add([f"\\g:1-2-{n},s:{'x' * 500}\\{one}".encode()], now)
            stamper.ready(now)
        assert tracemalloc.get_traced_memory()[1] < 1_200_000
    finally:
        tracemalloc.stop()


def test_udp_listens_on_loopback_and_a_datagram_ends_its_last_line(tmp_path):
    with Server(kind=socket.SOCK_DGRAM) as taken:
        url = f"udp://:{taken.port}"
        with pytest.raises(AisduckError, match=r"Cannot listen on .*in use\. Stop the program"):
            record(url, tmp_path)
    with recording(url, tmp_path) as running, Server(kind=socket.SOCK_DGRAM) as sender:
        assert until(lambda: running.notes) == [f"Listening on udp://127.0.0.1:{taken.port}."]
        first_part = parts(voyage())[0]
        for datagram in (wire(A, B), C.encode(), b"", D.encode(), first_part.encode()):
            sender.sendto(datagram, ("127.0.0.1", taken.port))
        until(lambda: first_part in unstamped(tmp_path))
        running.stop()
    assert unstamped(tmp_path) == [A, B, C, D, first_part]


def test_udp_asks_for_a_large_buffer():
    with Server(kind=socket.SOCK_DGRAM) as plain:
        usual = plain.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF)
    with sockets.open_socket(parse_address(f"udp://:{plain.port}"), lambda: False) as port:
        assert port.getsockname()[0] == "127.0.0.1"
        assert port.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF) > usual


def test_ipv6(tmp_path):
    try:
        server = Server("::1")
    except OSError:
        pytest.skip("this machine has no IPv6")
    with server, recording(server.url, tmp_path), server.client() as link:
        link.sendall(wire(A))
        until(lambda: unstamped(tmp_path) == [A])


@pytest.mark.parametrize(
    "url",
    """
    localhost:5011 http://a:80 tcp://a tcp://:5011 tcp://a:0 tcp://a:65536 tcp://a:x tcp://a:1/b
    tcp://me@a:1 tcp://::1:5011 tcp://[a]:1 tcp://a..b:1 udp://10110 udp://[]:1
    """.split(),  # noqa: SIM905
)
def test_a_malformed_address_gets_examples(url):
    with pytest.raises(UsageError, match="such as udp://:10110"):
        parse_address(url)


def test_addresses():
    assert parse_address("TCP://Feed.example:5011/") == ("tcp", "Feed.example", 5011)
    assert parse_address("udp://[::]:10110") == ("udp", "::", 10110)
    with pytest.raises(UsageError, match="multicast"):
        parse_address("udp://239.192.0.1:60001")
