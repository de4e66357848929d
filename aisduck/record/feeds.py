"""A feed as pieces of bytes, until it is time to stop. Nothing is ever sent to the peer."""

import errno
import math
import socket
import time
from collections.abc import Generator, Iterator

from aisduck.errors import AisduckError
from aisduck.record.address import Address
from aisduck.record.reading import SENTENCE
from aisduck.record.sockets import open_socket
from aisduck.record.stopping import TICK_S, IsStopped, pause
from aisduck.reporter import Reporter

# An empty piece says that time has passed, and None that a connection has ended.
Feed = Generator[bytes | None]

_PIECE_BYTES = 1 << 16
_FIRST_DELAY_S, _LONGEST_DELAY_S = 0.5, 30.0
# For a server that hangs up soon, but has sentences to give each time.
_LONGEST_FRUITFUL_DELAY_S = 4.0
# After a connection that lasted so long, the delays start afresh.
_STEADY_S = 10.0
# Keepalive finds a dead link, but not a server that hangs.
_SILENT_S = 300.0
# How long a stop waits for what has arrived to be read.
_DRAIN_S = 2.0
_BETWEEN_NOTES_S = 300.0
_ADVICE = {
    errno.EADDRINUSE: " Stop the program that listens there, or let the receiver send to "
    "another port too.",
    errno.EADDRNOTAVAIL: " Give an address of this machine, not the sender's.",
}


def open_feed(address: Address, is_stopped: IsStopped, reporter: Reporter) -> Feed:
    """Start receiving."""
    return (_tcp if address.scheme == "tcp" else _udp)(address, is_stopped, reporter)


class _Outages:
    """Tells when the feed is lost and when it is back, but not of every try."""

    def __init__(self, address: Address, reporter: Reporter) -> None:
        self._address, self._reporter = address, reporter
        self._is_told_up: bool | None = None
        self._told_down_at = -math.inf

    def connected(self) -> None:
        # Later connections may be closed at once, so only data shows that an outage is over.
        if self._is_told_up is None:
            self.heard()

    def heard(self) -> None:
        if not self._is_told_up:
            self._reporter.note(f"Connected to {self._address}.")
            self._is_told_up = True

    def lost(self, what: str, why: str) -> None:
        now = time.monotonic()
        if self._is_told_up is not False and now - self._told_down_at >= _BETWEEN_NOTES_S:
            self._reporter.note(f"{what} {self._address}: {why}. Trying again until stopped.")
            self._is_told_up, self._told_down_at = False, now


def _tcp(address: Address, is_stopped: IsStopped, reporter: Reporter) -> Feed:
    outages, delay = _Outages(address, reporter), 0.0
    while not is_stopped():
        longest = _LONGEST_DELAY_S
        try:
            link = open_socket(address, is_stopped)
        except OSError as error:
            outages.lost("Cannot connect to", _cause(error))
        else:
            if link is None:
                return
            outages.connected()
            since, why = time.monotonic(), "The server hung up"
            try:
                for piece in _stream(link, is_stopped):
                    if piece:
                        outages.heard()
                    if SENTENCE.search(piece):
                        longest = _LONGEST_FRUITFUL_DELAY_S
                    yield piece
            except OSError as error:
                why = _cause(error)
            finally:
                link.close()
            yield None
            if not is_stopped():
                outages.lost("Lost", why)
            if time.monotonic() - since >= _STEADY_S:
                delay = 0.0
        delay = min(max(2 * delay, _FIRST_DELAY_S), longest)
        pause(delay, is_stopped)


def _stream(link: socket.socket, is_stopped: IsStopped) -> Iterator[bytes]:
    heard_at = time.monotonic()
    for piece in _received(link, is_stopped):
        if piece == b"":
            return
        if piece:
            heard_at = time.monotonic()
        elif time.monotonic() - heard_at > _SILENT_S:
            raise TimeoutError(f"It sent nothing for {_SILENT_S / 60:g} minutes")
        yield piece or b""


def _udp(address: Address, is_stopped: IsStopped, reporter: Reporter) -> Feed:
    try:
        if port := open_socket(address, is_stopped):
            with port:
                reporter.note(f"Listening on {address}.")
                # The end of a datagram ends a line: the next may be another sender's.
                for datagram in _received(port, is_stopped):
                    yield datagram + b"\n" if datagram else b""
    except OSError as error:
        advice = _ADVICE.get(error.errno or 0, "")
        raise AisduckError(f"Cannot listen on {address}: {_cause(error)}.{advice}") from error


def _received(source: socket.socket, is_stopped: IsStopped) -> Iterator[bytes | None]:
    """What each read gives, or None for a tick with nothing; at the end, what is waiting."""
    source.settimeout(TICK_S)
    while not is_stopped():
        try:
            yield source.recv(_PIECE_BYTES)
        except TimeoutError as error:
            # With a number it is the system's: the keepalive had no answer.
            if error.errno:
                raise
            yield None
    source.setblocking(False)
    until = time.monotonic() + _DRAIN_S
    while time.monotonic() < until:
        try:
            yield source.recv(_PIECE_BYTES)
        except BlockingIOError:
            return


def _cause(error: OSError) -> str:
    text = error.strerror or str(error)
    return text[:1].upper() + text[1:].rstrip(".")
