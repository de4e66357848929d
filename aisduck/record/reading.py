"""What the loader will make of one line: `ingest.nmea`, which works in bulk, is the model."""

import re
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from aisduck.ingest import limits
from aisduck.ingest.time_layouts import layout_of
from aisduck.record.tags import checksum, field

SENTENCE = re.compile(rb"!..VD[MO],")

_PART = re.compile(rb"(?P<count>[2-9]),(?P<number>[1-9]),(?P<id>[^,]{0,3},[^,]?),")
_TRAILER_STATION = re.compile(rb",([rb][A-Za-z0-9][^,\s]*)")
_TAGS_ALONE = re.compile(rb"\*..\\\s*$|\\\$PGHP")
_GATEHOUSE = re.compile(
    rb"\$(?P<body>PGHP,1,(?P<time>\d{4}(?:,\d\d?){5}),\d{1,3},[^,]*,[^,]*,(?P<station>[^,*]*)[^*]*)"
    rb"(?:\*(?P<checksum>..)|$)"
)
_SHAPE = bytes.maketrans(b"123456789", b"0" * 9)
_LONGEST_STAMP = 256


class Sentence(NamedTuple):
    """What a line with an AIS sentence says of it."""

    start: int  # Place of the `!`
    has_time: bool
    station: bytes
    group: bytes
    key: bytes  # What the parts of a message share; empty for a whole message
    number: int
    parts: int


class Header(NamedTuple):
    """What a line says of the next sentence."""

    has_time: bool
    station: bytes


def read_sentence(line: bytes) -> Sentence | None:
    """None for a line that has no sentence."""
    found = SENTENCE.search(line)
    if not found:
        return None
    start = found.start()
    has_time, station, group = False, b"", b""
    if start:
        outer, slash, blocks = line[:start].partition(b"\\")
        blocks = slash + blocks
        has_time = bool(field(blocks, b"c")) or _has_stamp(outer)
        station, group = field(blocks, b"s"), field(blocks, b"g")[4:]
    # The parts of a message may share a line.
    last = max(start, line.rfind(b"VDM,"), line.rfind(b"VDO,"))
    star = line.find(b"*", last)
    if star > 0 and (trailer := line[star + 3 :]):
        has_time = has_time or _has_stamp(trailer)
        if not station and (named := _TRAILER_STATION.search(trailer)):
            station = named[1]
    part = _PART.match(line, found.end())
    if not part or last > found.end():
        return Sentence(start, has_time, station, group, b"", 1, 1)
    key = part["count"] + part["id"]
    return Sentence(start, has_time, station, group, key, int(part["number"]), int(part["count"]))


def read_header(line: bytes) -> Header:
    """Of a line with no sentence: a tag block by itself, or Gatehouse's `$PGHP`."""
    has_time, station = False, b""
    if _TAGS_ALONE.search(line):
        blocks = b"".join(line.partition(b"\\")[1:])
        has_time, station = bool(field(blocks, b"c")), field(blocks, b"s")
    start = line.find(b"$PGHP,1,")
    if start >= 0 and (found := _GATEHOUSE.match(line, start)) and _is_sound(found):
        has_time, station = True, station or found["station"]
    return Header(has_time, station)


def _has_stamp(text: bytes) -> bool:
    return bool(text and layout_of(text[:_LONGEST_STAMP].translate(_SHAPE), True))


def _is_sound(gatehouse: re.Match[bytes]) -> bool:
    written = gatehouse["checksum"]
    if written and written.upper() != b"%02X" % checksum(gatehouse["body"]):
        return False
    year, month, day, hour, minute, second = map(int, gatehouse["time"].split(b","))
    with suppress(ValueError):
        datetime(year, month, day, hour, minute)
        return limits.FIRST_YEAR <= year <= limits.LAST_YEAR and second <= 60
    return False
