"""Joins the parts of messages that span several lines."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from aisduck.ingest import limits
from aisduck.ingest.arrays import Array, latest, to_arrow, to_numpy, whole
from aisduck.ingest.nmea.sentences import join_payloads
from aisduck.ingest.times import SECOND


@dataclass
class Joined:
    """Whole messages, and the parts that have stopped waiting."""

    payload: pa.Array
    fill: Array
    ts: Array
    station: pa.Array
    part_line: Array
    part_raw: pa.Array
    part_message: Array  # -1 for a part whose message never became whole


class Assembler:
    """Takes tables of parts: line, count, number, key, group, ts, station, fill, payload, raw."""

    def __init__(self) -> None:
        self._waiting: pa.Table | None = None

    def add(self, parts: pa.Table | None, last_line: int | None) -> Joined | None:
        """Join what can be joined now. `last_line` is None at the end of the file."""
        tables = [table for table in (self._waiting, parts) if table]
        if not tables:
            return None
        table = pa.concat_tables(tables).combine_chunks()
        line, count, number, key, group, ts, fill = (
            to_numpy(table[name])
            for name in ("line", "count", "number", "key", "group", "ts", "fill")
        )
        station = to_numpy(whole(table["station"]).dictionary_encode().indices, -1) + 1
        order, same_sender = _by_sender(key, group, station, number)

        def continued(before: Array, after: Array) -> Array:
            timed, grouped = (ts[before] > 0) & (ts[after] > 0), group[before] > 0
            seconds = np.where(grouped, limits.GROUPED_FRAGMENT_SECONDS, limits.FRAGMENT_SECONDS)
            lines = np.where(timed | grouped, limits.FRAGMENT_LINES, limits.UNTIMED_FRAGMENT_LINES)
            close: Array = np.abs(line[after] - line[before]) <= lines
            close &= ~timed | (np.abs(ts[after] - ts[before]) <= seconds * SECOND)
            close &= number[after] == number[before] + 1
            return close

        # A message is a run of parts numbered from 1 to the count, close together.
        follows = same_sender & continued(order[:-1], order[1:])
        # Sorting a file by time can swap two parts that have the same stamp.
        alone = ~(np.append(False, follows) | np.append(follows, False))
        pairs = np.flatnonzero(same_sender & alone[:-1] & alone[1:])
        one, two = order[pairs + 1], order[pairs]
        swapped = continued(one, two) & (count[one] == 2) & (ts[one] == ts[two]) & (ts[one] > 0)
        pairs = pairs[swapped]
        order[pairs], order[pairs + 1], follows[pairs] = one[swapped], two[swapped], True
        first = np.flatnonzero(np.append(True, ~follows))
        sizes = np.diff(first, append=len(order))
        complete = sizes == count[order[first]]

        waiting = np.zeros(len(order), bool)
        if last_line is not None:
            recent = line[order[first + sizes - 1]] > last_line - limits.FRAGMENT_LINES
            waiting[order] = np.repeat(~complete & recent & (number[order[first]] == 1), sizes)
        self._waiting = table.filter(waiting)

        members = order[np.repeat(complete, sizes)]
        sizes = sizes[complete]
        edges = np.append(0, np.cumsum(sizes))
        heads, tails = members[edges[:-1]], members[edges[1:] - 1]
        message = np.full(len(order), -1)
        message[members] = np.repeat(np.arange(len(sizes)), sizes)
        stations = whole(table["station"])
        return Joined(
            payload=join_payloads(whole(table["payload"]).take(to_arrow(members)), edges),
            fill=fill[tails],
            ts=np.where(ts[heads] > 0, ts[heads], ts[tails]),
            station=pc.coalesce(stations.take(to_arrow(heads)), stations.take(to_arrow(tails))),
            part_line=line[~waiting],
            part_raw=whole(table["raw"]).filter(~waiting),
            part_message=message[~waiting],
        )


def _sorted_by(*keys: Array) -> tuple[Array, Array]:
    """A stable order by the keys, and whether each element has the keys of the one before."""
    order = np.lexsort([key for key in keys if key.any()] or keys[:1])
    same = np.logical_and.reduce([np.diff(key[order]) == 0 for key in keys])
    return order, same


def _inherit(values: list[Array], lacking: Array, *keys: Array) -> None:
    """Give the `lacking` parts the values of the nearest part before with the same keys."""
    if lacking.any() and any(value.any() for value in values):
        order, same = _sorted_by(*keys)
        giver = order[latest(~(lacking[order] & np.append(False, same)))]
        for value in values:
            value[order] = value[giver]


def _by_sender(key: Array, group: Array, station: Array, number: Array) -> tuple[Array, Array]:
    """Line up the parts that may belong together. Later parts often name no station or group."""
    group, later = group.copy(), number > 1
    _inherit([group, station], later & (group == 0) & (station == 0), key)
    _inherit([station], later & (station == 0), key, group)
    return _sorted_by(key, group, station)
