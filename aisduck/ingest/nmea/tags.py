r"""Tag blocks, such as `\g:1-2-7,s:rx1,c:1241544035*4A\`."""

import re
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from operator import xor

import numpy as np
import pyarrow as pa

from aisduck.ingest.arrays import Array, Spans, as_text, low_bytes, words
from aisduck.ingest.conventions import Conventions
from aisduck.ingest.nmea import checksums
from aisduck.ingest.times import parse_times

_SLASH, _STAR = ord("\\"), ord("*")


@dataclass
class Tags:
    """What the tag blocks of each text say."""

    ts: Array
    station: pa.Array
    group: Array  # 0 for none
    corrupt: Array  # A checksum is wrong, and not the dummy 00
    start: Array  # Where the first block begins, or the end of a text that has none


def read_tags(texts: Spans) -> Tags:
    """Read texts that lie end to end in their buffer. Of a repeated key, the first counts."""
    data, size = texts.data, len(texts)
    is_slash = data == _SLASH
    marks = np.flatnonzero(is_slash | (data == ord(",")) | (data == _STAR))
    mark = data.take(marks)
    slashes = marks[mark == _SLASH]
    first_slash = np.append(slashes, len(data)).take(np.searchsorted(slashes, texts.start))
    start = np.minimum(first_slash, texts.end)
    key = data[1:].take(marks[:-1]) * (data[2:].take(marks[:-1]) == ord(":"))

    def values(name: str) -> tuple[Spans, Array]:
        index = np.flatnonzero(key == ord(name))
        begin, end = marks.take(index), marks.take(index + 1)
        row = texts.holder(begin)
        inside = (begin >= start.take(row)) & (end < texts.end.take(row)) & (end > begin + 3)
        row, begin, end = row[inside][::-1], begin[inside][::-1], end[inside][::-1]
        found = Spans(data, texts.start.copy(), texts.start.copy())
        found.start[row], found.end[row] = begin + 3, end
        return found, found.end > found.start

    clock, has_clock = values("c")
    ts = parse_times(clock.to_arrow(has_clock), Conventions()).us
    source, has_source = values("s")
    station = as_text(source.to_arrow(has_source))
    groups, has_group = values("g")
    group = np.zeros(size, np.uint64)
    groups = groups[np.flatnonzero(has_group)]
    # The id follows `1-2-`; its last eight characters tell it from its neighbours.
    begin = np.maximum(groups.start + 4, groups.end - 8)
    group[has_group] = low_bytes(words(data)[begin], groups.end - begin)

    corrupt = np.zeros(size, bool)
    closing = np.flatnonzero(data.take(slashes[1:] - 3) == _STAR)
    opening, star = slashes.take(closing), slashes.take(closing + 1) - 3
    written = checksums.written(data, star)
    wrong = (written != checksums.computed(data, opening + 1, star)) & (written != 0)
    corrupt[texts.holder(star[wrong])] = True
    return Tags(ts, station, group, corrupt, start)


def checksums_are_real(sample: bytes) -> bool:
    """False for a feed that writes made-up tag checksums, or computes them its own way."""
    blocks = islice(re.finditer(rb"\\([^\\*\n]{3,200})\*(?!00)([0-9A-Fa-f]{2})\\", sample), 500)
    right = [reduce(xor, block[1]) == int(block[2], 16) for block in blocks]
    return 2 * sum(right) >= len(right)
