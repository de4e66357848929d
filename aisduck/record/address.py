"""Where a feed comes from."""

import ipaddress
import re
from typing import NamedTuple

from aisduck.errors import UsageError

_URL = re.compile(
    r"(?P<scheme>tcp|udp)://(?:\[(?P<ipv6>[^\]]+)\]|(?P<host>[\w.-]*)):(?P<port>[0-9]{1,5})/?",
    re.IGNORECASE,
)
_LOOPBACK = "127.0.0.1"


class Address(NamedTuple):
    """A server to connect to, or with `udp` a port to listen on."""

    scheme: str
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{self.scheme}://{host}:{self.port}"


def parse_address(url: str) -> Address:
    """Read `tcp://HOST:PORT`, `udp://HOST:PORT` or `udp://:PORT`."""
    try:
        address = _parsed(url)
    except ValueError:
        raise UsageError(
            f"{url!r} is not the address of a feed. Give a server to connect to, such as "
            "tcp://192.168.1.20:5011 or tcp://[::1]:5011, or a port to listen on, such as "
            "udp://:10110."
        ) from None
    if _is_multicast(address.host):
        raise UsageError(
            f"{address.host} is a multicast group, which aisduck does not join. "
            "Let the receiver send to this machine's own address."
        )
    return address


def _parsed(url: str) -> Address:
    found = _URL.fullmatch(str(url).strip())
    if not found:
        raise ValueError
    scheme, port = found["scheme"].lower(), int(found["port"])
    host = str(ipaddress.IPv6Address(found["ipv6"])) if found["ipv6"] else found["host"]
    if not 0 < port < 1 << 16 or (scheme == "tcp" and not host):
        raise ValueError
    # The resolver does this too, and fails on an empty or overlong label.
    host.encode("idna")
    return Address(scheme, host or _LOOPBACK, port)


def _is_multicast(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_multicast
    except ValueError:
        return False
