"""Finds the AIS sentences in many lines at once, and checks their form and checksum."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from aisduck.ingest.arrays import Array, Spans, low_bytes, to_arrow, words
from aisduck.ingest.nmea import checksums
from aisduck.ingest.rows import Fate

_COMMA, _ZERO = ord(","), np.uint8(ord("0"))
# Bytes 3 to 6 of `!AIVDM,`. The mask lets O pass for M.
_NAME_MASK = np.uint64(int.from_bytes(b"\0\0\0\xff\xff\xfd\xff\0", "little"))
_NAME = np.uint64(int.from_bytes(b"\0\0\0VDM,\0", "little"))


@dataclass
class Sentences:
    """The sound sentences of a chunk, one a line. Parts that share a line are already joined."""

    row: Array
    start: Array  # Place of the `!`
    end: Array  # Place after the checksum
    count: Array
    number: Array
    key: Array  # Count, id and channel: what the parts of a message share
    fill: Array
    payload: pa.Array
    more: "More | None" = None


@dataclass
class More:
    """Further whole messages in a table's row, such as part B of type 24 beside part A."""

    beside: Array  # Place of the row's first sentence
    fill: Array
    payload: pa.Array


def find_sentences(lines: Spans, fate: Array, are_cells: bool) -> tuple[Sentences, Array]:
    """The sound sentences, and which lines have any sentence. Unsound lines get their fate."""
    data = lines.data
    start = np.flatnonzero(data == ord("!"))
    start = _keep(start, words(data)[start] & _NAME_MASK == _NAME)
    row = lines.holder(start)
    undecided = fate.take(row) == 0
    start, row = _keep(start, undecided), _keep(row, undecided)
    has_sentence = np.zeros(len(lines), bool)
    has_sentence[row] = True

    # `!AIVDM,count,number,id,channel,`: the id and the channel vary in width.
    head = words(data)[start + 7].view(np.uint8).reshape(-1, 8).T.copy()
    count, number = head[0] - _ZERO, head[2] - _ZERO
    formed = (head[1] == _COMMA) & (head[3] == _COMMA) & (count <= 9)
    formed &= (number >= 1) & (number <= count)
    one = head[4] != _COMMA
    two = one & (head[5] != _COMMA)
    three = two & (head[6] != _COMMA)
    formed &= ~three | (head[7] == _COMMA)
    channel = start + (one.view(np.uint8) + two + three + 12)
    begin = channel + 1 + (data.take(channel) != _COMMA)
    formed &= data.take(begin - 1) == _COMMA

    # `payload,fill*hh`. Some receivers leave the fill count empty.
    star = _next_star(data, start)
    last = data.take(star - 1)
    has_fill = last != _COMMA
    fill = (last - _ZERO) * has_fill
    stop = star - 1 - has_fill
    written = checksums.written(data, star)
    formed &= (data.take(stop) == _COMMA) & (fill <= 9) & (stop >= begin)
    formed &= (written < checksums.NOT_HEX) & (star + 3 <= lines.end.take(row))
    formed[:-1] &= star[:-1] < start[1:]
    sound = formed & (written == checksums.computed(data, start + 1, star))
    if not sound.all():
        fate[row[~sound]] = Fate.BAD_CHECKSUM
        fate[row[~formed]] = Fate.MALFORMED_SENTENCE
        sound = fate.take(row) == 0
        row, start, star, begin, stop, count, number, fill = (
            each[sound] for each in (row, start, star, begin, stop, count, number, fill)
        )

    key = np.zeros(len(row), np.uint64)
    parts = np.flatnonzero(count > 1)
    ids = low_bytes(words(data)[start[parts] + 11], begin[parts] - start[parts] - 11)
    key[parts] = ids << np.uint64(8) | count[parts]
    payload = Spans(data, begin, stop).to_arrow()
    found = Sentences(row, start, star + 3, count, number, key, fill, payload)
    return _join_within_lines(found, fate, are_cells), has_sentence


def _keep(values: Array, wanted: Array) -> Array:
    return values if wanted.all() else values[wanted]


def _next_star(data: Array, start: Array) -> Array:
    """The first star after each start; failing that, a place in the padding."""
    stars = np.flatnonzero(data == ord("*"))
    if len(stars) == len(start) and (stars > start).all() and (stars[:-1] < start[1:]).all():
        return stars
    return np.append(stars, len(data) - 8).take(np.searchsorted(stars, start))


def _join_within_lines(found: Sentences, fate: Array, are_cells: bool) -> Sentences:
    opens = np.diff(found.row, prepend=-1) > 0
    if opens.all():
        return found
    first = np.flatnonzero(opens)
    edges = np.append(first, len(opens))
    sizes = np.diff(edges)
    in_place = found.number == np.arange(len(opens)) - np.repeat(first, sizes) + 1
    in_place &= found.count == np.repeat(sizes, sizes)
    complete = np.logical_and.reduceat(in_place, first)
    # In a log, two messages on a line have lost a line end, and perhaps a stamp with it.
    separate = np.logical_and.reduceat(found.count == 1, first) & are_cells
    kept = complete | separate | (sizes == 1)
    fate[found.row[first[~kept]]] = Fate.SEVERAL_MESSAGES

    starts = opens | np.repeat(separate, sizes)
    payloads = join_payloads(found.payload, np.append(np.flatnonzero(starts), len(starts)))
    further = np.flatnonzero(starts & ~opens)
    more = More(
        (np.cumsum(kept) - 1)[np.cumsum(opens)[further] - 1],
        found.fill[further],
        found.payload.take(to_arrow(further)),
    )
    first, last, complete = first[kept], edges[1:][kept] - 1, complete[kept]
    return Sentences(
        row=found.row[first],
        start=found.start[first],
        end=found.end[last],
        count=np.where(complete, np.uint8(1), found.count[first]),
        number=found.number[first],
        key=found.key[first],
        fill=found.fill[np.where(complete, last, first)],
        payload=payloads.take(to_arrow(np.cumsum(starts)[first] - 1)),
        more=more if len(further) else None,
    )


def join_payloads(payloads: pa.Array, edges: Array) -> pa.Array:
    """The payloads between each edge and the next, end to end."""
    return pc.binary_join(pa.ListArray.from_arrays(to_arrow(edges.astype(np.int32)), payloads), b"")
