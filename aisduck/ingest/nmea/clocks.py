"""Gives each sentence of a file its time, from the best clock that it has."""

from datetime import tzinfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from aisduck.ingest.arrays import Array, latest, to_arrow, to_numpy
from aisduck.ingest.nmea.base_stations import Consensus, OffsetCheck
from aisduck.ingest.nmea.other_lines import Marks
from aisduck.ingest.nmea.payloads import own_seconds
from aisduck.ingest.nmea.sentences import Sentences
from aisduck.ingest.nmea.stamps import Surroundings
from aisduck.ingest.times import NO_TIME, SECOND
from aisduck.ingest.zones import LocalClock
from aisduck.wording.voice import arg

_BRIDGE = 2 * SECOND
# A clock that shows one time while a ship's own runs on for this many seconds has stopped.
_STALL_S = 120
BASE_STATION_NOTE = (
    "The messages have no stamps. Each took the time of the latest base-station "
    "report, so times may be ten seconds early, or more where no station was heard."
)


def _better(preferred: Array, fallback: Array) -> Array:
    return np.where((preferred > 0) | (fallback == 0), preferred, fallback)


class RunningClock:
    """The time of day in a file without stamps: from GPS lines, or else from base stations."""

    def __init__(self) -> None:
        self._consensus = Consensus()
        self._line_time = self._station_time = self._stalled_time = self._n_stalled = 0

    def at(
        self, rows: Array, line_rows: Array, line_ts: Array, heard: Array, mmsi: Array, said: Array
    ) -> Array:
        """The time at `rows` of the next chunk. Base stations were `heard` at those rows."""
        times = np.append(self._line_time, line_ts[line_ts > 0])
        self._line_time = int(times[-1])
        if self._line_time:
            return times[np.searchsorted(line_rows[line_ts > 0], rows)]
        trusted = self._consensus.trusted(mmsi, said)
        times = np.append(self._station_time, said[trusted])
        self._station_time = int(times[-1])
        return times[np.searchsorted(heard[trusted], rows, "right")]

    def unless_stalled(self, times: Array, mmsi: Array, second: Array) -> Array:
        """The `times` of a chunk's messages, with none where the clock has stood still.

        `second` is the second of the minute in each report, and 60 or more where there is none.
        """
        rows = np.flatnonzero((second < 60) & (times > 0))
        rows = rows[np.lexsort((mmsi[rows], times[rows]))]
        is_next = (np.diff(times[rows]) == 0) & (np.diff(mmsi[rows]) == 0)
        # Stations deliver a little out of order, so a short step back is not a long one forward.
        steps = ((np.diff(second[rows]) + 15) % 60 - 15) * is_next
        elapsed = np.bincount(np.cumsum(~is_next), steps)[np.cumsum(~is_next)]
        stopped = np.append(times[rows[1:]][elapsed > _STALL_S], self._stalled_time)
        is_stalled = np.isin(times, stopped) & (times > 0)
        if is_stalled.any():
            self._stalled_time = int(times[is_stalled][-1])
            self._n_stalled += int(np.count_nonzero(is_stalled))
        return np.where(is_stalled, NO_TIME, times)

    def warnings(self) -> list[str]:
        """What the user should know of these times."""
        notes = []
        if self._station_time:
            notes.append(BASE_STATION_NOTE)
        if self._n_stalled:
            notes.append(
                f"{self._n_stalled:,} messages got no time, because the GPS or base stations that "
                "serve as the clock were silent for over two minutes."
            )
        return notes


class Clocks:
    """Best first: tag block, header line, the logger's stamp, the latest GPS or header time,
    base stations. The last two serve only a file whose sentences mostly have no stamp."""

    def __init__(self, zone: tzinfo | None) -> None:
        self._zone = zone
        self._local = LocalClock(zone)
        self._running = RunningClock()
        self._offset = OffsetCheck()
        self._carried = Marks.merged([])
        self._stamped = self._messages = self._bridged = self._n_clocked = 0

    @property
    def leans(self) -> int:
        """Rises with every chunk whose times may depend on lines any distance before it."""
        return self._local.n_repeated + self._n_clocked

    def read(
        self,
        found: Sentences,
        around: Surroundings,
        marks: Marks,
        has_sentence: Array,
        base_stations: tuple[Array, Array, Array],
        in_order: bool,
    ) -> tuple[Array, pa.Array]:
        """The time and the station of each sentence in the next chunk.

        The lines of a log are `in_order` of arrival; the rows of a table need not be.
        """
        ts, station = self._local.to_utc(around.logger), around.station
        opening = found.number == 1
        self._messages += int(np.count_nonzero(opening))
        self._stamped += int(np.count_nonzero(opening & ((ts != 0) | (around.receiver != 0))))
        marks = Marks.merged([self._carried, marks]) if len(self._carried.row) else marks
        if marks.is_header.any():
            header_ts, header_station = self._headers(marks, found.row, has_sentence)
            ts, station = _better(header_ts, ts), pc.coalesce(station, header_station)
        if around.receiver.any():
            ts = _better(around.receiver, ts)

        places, mmsi, said = base_stations
        self._offset.add(mmsi, ts[places], said)
        is_running = 2 * self._stamped <= self._messages
        # Which rule serves a bare sentence depends on the whole file, unless they are few.
        if n_bare := int(np.count_nonzero(opening & (ts == 0))):
            is_many = 10 * n_bare > np.count_nonzero(opening)
            self._n_clocked += bool(is_running or is_many or marks.ts.any())
        if is_running:
            running = self._running.at(
                found.row, marks.row, marks.ts, found.row[places], mmsi, said
            )
            running = self._running.unless_stalled(running, *own_seconds(found.payload, opening))
            ts = np.where(ts == 0, running, ts)
        elif in_order and not ts.all():
            ts = self._bridge(ts, opening)
        return ts, station

    def _bridge(self, ts: Array, opening: Array) -> Array:
        """A bare sentence takes the stamp before it, if the stamp after it is hardly later."""
        stamped, bare = np.flatnonzero(ts > 0), np.flatnonzero((ts == 0) & opening)
        times = np.concatenate([[0], ts[stamped], [0]])
        place = np.searchsorted(stamped, bare)
        close = (times[place] > 0) & (np.abs(times[place + 1] - times[place]) <= _BRIDGE)
        self._bridged += int(np.count_nonzero(close))
        ts = ts.copy()
        ts[bare[close]] = times[place[close]]
        return ts

    def _headers(self, marks: Marks, rows: Array, has_sentence: Array) -> tuple[Array, pa.Array]:
        """What the header lines since the sentence before say of each sentence."""
        sentence_rows = np.flatnonzero(has_sentence)
        # Carried marks have row -1.
        previous = np.append(-2, sentence_rows)
        since = previous[np.searchsorted(sentence_rows, rows)]
        last = np.searchsorted(marks.row, rows)

        def nearest(telling: Array) -> tuple[Array, Array]:
            index = np.append(-1, latest(marks.is_header & telling))[last]
            return np.maximum(index, 0), (index >= 0) & (marks.row[index] > since)

        index, has_time = nearest(marks.ts != 0)
        station = marks.station.take(to_arrow(*nearest(to_numpy(marks.station.is_valid()))))
        left = np.flatnonzero(marks.is_header & (marks.row > previous[-1]))[-8:]
        self._carried = Marks(
            np.full(len(left), -1), marks.ts[left], marks.station.take(left), marks.is_header[left]
        )
        return marks.ts[index] * has_time, station

    def warnings(self) -> list[str]:
        """What the user should know of the times, once the file has ended."""
        notes = self._local.warnings() + self._running.warnings()
        if self._bridged:
            notes.append(
                f"Sentences with no stamp that took the time of the lines around them: "
                f"{self._bridged:,}."
            )
        if hours := self._offset.hours():
            advice = f"Check {arg('timezone')}."
            if self._zone is None:
                advice = (
                    f"If they are local, load this file again with {arg('timezone')}, "
                    "as in Europe/Paris."
                )
            notes.append(
                f"The stamps are {abs(hours):g} h {'ahead of' if hours > 0 else 'behind'} the UTC "
                f"that base stations in the file report. {advice}"
            )
        return notes
