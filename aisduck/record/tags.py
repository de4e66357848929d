r"""Reads and writes the tag block of one line, such as `\s:rx1,c:1241544035*4A\`."""

import re
from functools import lru_cache, reduce
from operator import xor

_FIELDS = {key: re.compile(rb"[\\,]%b:([^\\,*]+)[\\,*]" % key) for key in (b"c", b"g", b"s")}
_LAST_BLOCK = re.compile(rb"\\(?P<body>[^\\*]+)(?:\*(?P<checksum>[^\\]{2}))?\\\s*$")


def checksum(body: bytes) -> int:
    """The XOR of the bytes."""
    return reduce(xor, body, 0)


def field(blocks: bytes, key: bytes) -> bytes:
    """The value of `c`, `g` or `s`, or nothing."""
    found = _FIELDS[key].search(blocks)
    return found[1] if found else b""


def tagged(line: bytes, start: int, fields: bytes) -> bytes:
    """The line with these fields in the tag block of the sentence at `start`."""
    if line.find(b"\\", 0, start) < 0:
        return _block(fields) + line
    own = _LAST_BLOCK.search(line, 0, start)
    if not own:
        return line[:start] + _block(fields) + line[start:]
    # Other tools read only one block. And a second, sound one would hide from the loader that a
    # feed makes its checksums up.
    body, written = own["body"] + b"," + fields, own["checksum"]
    if written:
        right = checksum(body)
        if written.upper() == b"%02X" % checksum(own["body"]):
            written = b"%02X" % right
        elif written != b"00" and written.upper() == b"%02X" % right:
            # A wrong one stays wrong, and does not become the dummy 00.
            written = b"%02X" % (right % 255 + 1)
        body += b"*" + written
    return line[: own.start() + 1] + body + line[line.rindex(b"\\", 0, start) :]


@lru_cache(maxsize=8)
def _block(fields: bytes) -> bytes:
    return b"\\%b*%02X\\" % (fields, checksum(fields))
