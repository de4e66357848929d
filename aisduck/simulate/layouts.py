"""Turns batches of messages into the lines of each file layout."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import cache, reduce
from operator import xor
from typing import ClassVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from aisduck.simulate.fleet import AT_ANCHOR, MOORED, UNDER_WAY, Ship
from aisduck.simulate.sentences import message_types, position_sentences, static_sentences
from aisduck.simulate.traffic import N_STATIONS, Batch, Integers

_NOTICE = "# Simulated by aisduck. These ships and their reports are not real.\n"


def _texts(values: Iterable[str]) -> pa.Array:
    return pa.array(list(values), pa.string())


@cache
def _numbers(pattern: str, count: int, divisor: int = 1) -> pa.Array:
    """The text of every number below `count`: looking it up is far faster than formatting."""
    return _texts(pattern.format(n / divisor if divisor > 1 else n) for n in range(count))


def _join(*columns: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*columns, "")


def _degrees(units: Integers, decimals: int) -> pa.Array:
    """A coordinate north or east of zero, and a comma."""
    thousandths, rest = np.divmod((units * 10**decimals + 300_000) // 600_000, 10 ** (decimals - 3))
    tail = _numbers(f"{{:0{decimals - 3}d}},", 10 ** (decimals - 3))
    return _join(_numbers("{:.3f}", 62_000, 1000).take(thousandths), tail.take(rest))


def _motion(batch: Batch) -> list[pa.Array]:
    """Speed, course and heading, each with a comma."""
    tenths = _numbers("{:.1f},", 3600, 10)
    heading = _numbers("{},", 360).take(batch.cog // 10)
    return [tenths.take(batch.sog), tenths.take(batch.cog), heading]


def _xor(texts: pa.Array) -> Integers:
    """The NMEA checksum of each text."""
    return np.array([reduce(xor, text.encode(), 0) for text in texts.to_pylist()], np.int64)


def _clock(batch: Batch, pattern: str | None) -> tuple[pa.Array, Integers]:
    """Each distinct second as text (epoch seconds without a pattern), and each message's index."""
    seconds = batch.ms // 1000
    is_new = np.diff(seconds, prepend=-1) > 0
    texts = _texts(
        datetime.fromtimestamp(second, UTC).strftime(pattern) if pattern else str(second)
        for second in seconds[is_new].tolist()
    )
    return texts, is_new.cumsum() - 1


class Layout(ABC):
    """A file layout. It writes one file for each of its headers."""

    headers: ClassVar[tuple[str, ...]]
    suffix = ".csv"
    static_share = 0.02

    def __init__(self, ships: list[Ship], *, milliseconds: bool) -> None:
        self._ships = ships
        self._milliseconds = milliseconds
        self._mmsi = np.array([ship.mmsi for ship in ships])
        self._is_class_b = np.array([ship.is_class_b for ship in ships])
        self._by_ship: dict[str, pa.Array] = {}

    @abstractmethod
    def lines(self, batch: Batch) -> list[pa.Array]:
        """The lines, with their ends, for each file."""

    def _of_ships(self, name: str, text: Callable[[Ship], str]) -> pa.Array:
        if name not in self._by_ship:
            self._by_ship[name] = _texts(map(text, self._ships))
        return self._by_ship[name]

    def _time(self, batch: Batch, pattern: str | None) -> pa.Array:
        texts, index = _clock(batch, pattern)
        if self._milliseconds:
            return _join(texts.take(index), _numbers(".{:03d}", 1000).take(batch.ms % 1000))
        return texts.take(index)

    def _positions(self, batch: Batch) -> pa.Array:
        return position_sentences(batch, self._mmsi[batch.ship], self._is_class_b[batch.ship])


class Log(Layout):
    """Sentences, each after its time in seconds since 1970."""

    headers = (_NOTICE,)
    suffix = ".log"

    def __init__(self, ships: list[Ship], *, milliseconds: bool) -> None:
        super().__init__(ships, milliseconds=milliseconds)
        self._statics = _texts(line for ship in ships for line in static_sentences(ship))

    def _sentences(self, batch: Batch) -> tuple[pa.Array, Integers, Integers]:
        """Each line's sentence, its message, and its part: 1 or 2, or 0 in a one-part message."""
        is_double = batch.is_static & ~self._is_class_b[batch.ship]
        message = np.repeat(np.arange(len(batch)), 1 + is_double)
        part = is_double[message] * (1 + (np.diff(message, prepend=-1) == 0))
        static = 2 * batch.ship[message] + np.where(part, part - 1, message % 2)
        index = np.where(batch.is_static[message], len(batch) + static, message)
        return pa.concat_arrays([self._positions(batch), self._statics]).take(index), message, part

    def lines(self, batch: Batch) -> list[pa.Array]:
        sentences, message, _ = self._sentences(batch)
        return [_join(self._time(batch, None).take(message), ",", sentences, "\n")]


class TagBlock(Log):
    """Sentences, each after a tag block with its station, time and group."""

    static_share = 0.11
    _N_GROUPS = 9999

    def __init__(self, ships: list[Ship], *, milliseconds: bool) -> None:
        super().__init__(ships, milliseconds=milliseconds)
        groups = (f"g:{part}-2-{n + 1}," for n in range(self._N_GROUPS) for part in (1, 2))
        stations = _texts(f"s:sim{n},c:" for n in range(N_STATIONS))
        fractions = _numbers("{:03d}" if milliseconds else "", 1000)
        self._tags = [(tag, _xor(tag)) for tag in (_texts(["", *groups]), stations, fractions)]
        self._n_groups = 0

    def lines(self, batch: Batch) -> list[pa.Array]:
        sentences, message, part = self._sentences(batch)
        group = self._n_groups + (part == 1).cumsum() - 1
        self._n_groups = int(group[-1]) + 1
        seconds, second = _clock(batch, None)
        groups, stations, fractions = self._tags
        fields = [
            (*groups, np.where(part, 2 * (group % self._N_GROUPS) + part, 0)),
            (*stations, batch.station[message]),
            (seconds, _xor(seconds), second[message]),
            (*fractions, batch.ms[message] % 1000),
        ]
        checksum = reduce(xor, (sums[index] for _, sums, index in fields))
        tags = (texts.take(index) for texts, _, index in fields)
        return [_join("\\", *tags, _numbers("*{:02X}\\", 256).take(checksum), sentences, "\n")]


class Paper(Layout):
    """The paper's two CSV files: position reports, and static reports."""

    headers = (
        "timestamp,message_id,latitude,longitude,raw_message,MMSI,originator\n",
        "timestamp,message_id,raw_message1,raw_message2,MMSI,originator\n",
    )
    _TIME = "%Y-%m-%d %H:%M:%S"

    def lines(self, batch: Batch) -> list[pa.Array]:
        moves, statics = batch.only(~batch.is_static), batch.only(batch.is_static)
        kinds = message_types(moves, self._is_class_b[moves.ship])
        positions = _join(
            self._time(moves, self._TIME),
            _numbers(",{},", 28).take(kinds),
            _degrees(moves.lat, 5),
            _degrees(moves.lon, 5),
            '"',
            self._positions(moves),
            self._of_ships("tail", lambda ship: f'",{ship.mmsi},').take(moves.ship),
            _numbers("SIM{}\n", N_STATIONS).take(moves.station),
        )
        rows = self._of_ships("static", self._static).take(statics.ship)
        return [positions, _join(self._time(statics, self._TIME), rows)]

    @staticmethod
    def _static(ship: Ship) -> str:
        first, second = static_sentences(ship)
        return f',{24 if ship.is_class_b else 5},"{first}","{second}",{ship.mmsi},SIM0\n'


class Danish(Layout):
    """The Danish Maritime Authority's decoded CSV."""

    headers = (
        "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,"
        "Heading,IMO,Callsign,Name,Ship type,Cargo type,Width,Length,"
        "Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D\n",
    )
    _STATUS: ClassVar = {
        UNDER_WAY: "Under way using engine",
        AT_ANCHOR: "At anchor",
        MOORED: "Moored",
    }
    _TYPES: ClassVar = {
        30: "Fishing",
        36: "Sailing",
        37: "Pleasure",
        40: "HSC",
        52: "Tug",
        60: "Passenger",
        70: "Cargo",
        80: "Tanker",
        90: "Other",
    }

    def lines(self, batch: Batch) -> list[pa.Array]:
        seconds, second = _clock(batch, "%d/%m/%Y %H:%M:%S")
        statuses = _texts(self._STATUS.get(code, "Unknown value") + ",," for code in range(16))
        line = _join(
            seconds.take(second),
            self._of_ships("head", self._head).take(batch.ship),
            _degrees(batch.lat, 6),
            _degrees(batch.lon, 6),
            statuses.take(np.where(self._is_class_b[batch.ship], 15, batch.status)),
            *_motion(batch),
            self._of_ships("tail", self._tail).take(batch.ship),
        )
        return [line]

    @staticmethod
    def _head(ship: Ship) -> str:
        return f",Class {'B' if ship.is_class_b else 'A'},{ship.mmsi},"

    def _tail(self, ship: Ship) -> str:
        stern, side = ship.length_m // 4, ship.width_m // 2
        return (
            f"Unknown,{ship.callsign},{ship.name},{self._TYPES[ship.ship_type]},,{ship.width_m},"
            f"{ship.length_m},GPS,{ship.draught_m},{ship.destination},,AIS,"
            f"{ship.length_m - stern},{stern},{side},{side}\n"
        )


class Noaa(Layout):
    """NOAA MarineCadastre's decoded CSV, as published until 2024."""

    headers = (
        "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,IMO,CallSign,VesselType,Status,"
        "Length,Width,Draft,Cargo,TransceiverClass\n",
    )

    def lines(self, batch: Batch) -> list[pa.Array]:
        seconds, second = _clock(batch, "%Y-%m-%dT%H:%M:%S,")
        statuses = _texts([*map(str, range(15)), ""])
        line = _join(
            self._of_ships("mmsi", lambda ship: f"{ship.mmsi},").take(batch.ship),
            seconds.take(second),
            _degrees(batch.lat, 5),
            _degrees(batch.lon, 5),
            *_motion(batch),
            self._of_ships("names", self._names).take(batch.ship),
            statuses.take(np.where(self._is_class_b[batch.ship], 15, batch.status)),
            self._of_ships("tail", self._tail).take(batch.ship),
        )
        return [line]

    @staticmethod
    def _names(ship: Ship) -> str:
        return f"{ship.name},IMO0000000,{ship.callsign},{ship.ship_type},"

    @staticmethod
    def _tail(ship: Ship) -> str:
        transceiver = "B" if ship.is_class_b else "A"
        return f",{ship.length_m},{ship.width_m},{ship.draught_m},,{transceiver}\n"


LAYOUTS: dict[str, type[Layout]] = {
    "log": Log,
    "tagblock": TagBlock,
    "paper": Paper,
    "danish": Danish,
    "noaa": Noaa,
}
