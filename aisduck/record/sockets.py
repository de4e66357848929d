"""Opens the socket of a feed."""

import errno
import socket
import threading
from concurrent.futures import Future, wait
from contextlib import suppress

from aisduck.record.address import Address
from aisduck.record.stopping import TICK_S, IsStopped

_CONNECT_S = 5
# A dead link is noticed after a minute. macOS calls the first option TCP_KEEPALIVE.
_KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPALIVE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}
# Datagrams that do not fit are lost while a write waits for the disk.
_UDP_BUFFER_BYTES = (16 << 20, 4 << 20, 1 << 20)


def open_socket(address: Address, is_stopped: IsStopped) -> socket.socket | None:
    """Connect or listen, or raise `OSError`. None if it is time to stop first."""
    opened: Future[socket.socket] = Future()
    opener = _connect if address.scheme == "tcp" else _listen

    def attempt() -> None:
        try:
            opened.set_result(opener(address))
        except Exception as error:
            opened.set_exception(error)

    # Looking up a name cannot be interrupted, so it has a thread that can be left behind.
    threading.Thread(target=attempt, name="aisduck-connect", daemon=True).start()
    while not wait([opened], TICK_S).done:
        if is_stopped():
            opened.add_done_callback(_discard)
            return None
    return opened.result()


def _discard(opened: Future[socket.socket]) -> None:
    if not opened.exception():
        opened.result().close()


def _connect(address: Address) -> socket.socket:
    link = socket.create_connection((address.host, address.port), _CONNECT_S)
    # With no server on a local port, TCP can connect to itself, and keep the server from starting.
    is_own = False
    with suppress(OSError):
        is_own = link.getsockname() == link.getpeername()
        link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEPALIVE.items():
            if hasattr(socket, name):
                link.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    if is_own:
        link.close()
        raise ConnectionRefusedError(errno.ECONNREFUSED, "Connection refused")
    return link


def _listen(address: Address) -> socket.socket:
    found = socket.getaddrinfo(address.host, address.port, type=socket.SOCK_DGRAM)
    # Of a name with both kinds of address, receivers send to IPv4.
    family, kind, _, _, place = min(found, key=lambda each: each[0] != socket.AF_INET)
    port = socket.socket(family, kind)
    # Linux gives as much as it allows; others refuse a size that is too large.
    for size in _UDP_BUFFER_BYTES:
        with suppress(OSError):
            port.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, size)
            break
    try:
        port.bind(place)
    except OSError:
        port.close()
        raise
    return port
