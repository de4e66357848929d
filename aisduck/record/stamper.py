"""Gives each line its day, and each sentence that has no time the time of its arrival."""

import math
from collections import OrderedDict, deque
from dataclasses import dataclass
from typing import NamedTuple

from aisduck.ingest import limits
from aisduck.record.logs import Entry
from aisduck.record.reading import Sentence, read_header, read_sentence
from aisduck.record.tags import tagged
from aisduck.reporter import Reporter

DAY_S = 86_400

# Only a later part may have the time of a message, so the first waits a little for the others.
_HOLD_S = 0.3
_HELD_BYTES = 1 << 18
# How long a header or a first part speaks for the lines after it.
_MEMORY_S = limits.GROUPED_FRAGMENT_SECONDS
_STEP_S = 2


class Moment(NamedTuple):
    """The time of day, which may be set back, and a clock that only goes on."""

    epoch: float
    steady: float


@dataclass(slots=True)
class _Message:
    """A message of several parts, all of which go into the file of the first."""

    day: int
    began: Moment
    has_time: bool
    parts_left: int


class _Line(NamedTuple):
    day: int
    text: bytes
    stamped: bytes
    message: _Message | None


class Stamper:
    """Takes lines as they arrive, and gives them back in the same order."""

    def __init__(self, name: str | None, reporter: Reporter) -> None:
        self._station = f"s:{name},".encode() if name else b""
        self._reporter = reporter
        self._held: deque[_Line] = deque()
        self._held_bytes = 0
        self._open: OrderedDict[int, _Message] = OrderedDict()
        self._header: tuple[int, Moment] | None = None
        self._header_station = b""
        self._offset = -math.inf
        self._told: set[str] = set()

    @property
    def is_full(self) -> bool:
        """Whether so much is held that it must be written now."""
        return self._held_bytes >= _HELD_BYTES

    def add(self, lines: list[bytes], now: Moment) -> None:
        """Take the lines that have just arrived."""
        if now.epoch - now.steady < self._offset - _STEP_S:
            self._tell("This machine's clock was set back. The stamps follow it.")
        self._offset = now.epoch - now.steady
        today = int(now.epoch // DAY_S)
        self._held.extend(self._read(line, today, now) for line in lines)
        self._held_bytes += sum(map(len, lines))

    def ready(self, now: Moment) -> list[Entry]:
        """The lines that need wait no longer."""
        lines = []
        while self._held and not self._must_wait(self._held[0].message, now):
            day, text, stamped, message = self._held.popleft()
            self._held_bytes -= len(text)
            is_stamped = bool(stamped) and not (message and message.has_time)
            lines.append((day, stamped if is_stamped else text, is_stamped))
        return lines

    def end(self) -> list[Entry]:
        """All that is held, when a connection has ended. Its last header is void."""
        self._header, self._header_station = None, b""
        return self.ready(Moment(math.inf, math.inf))

    def _must_wait(self, message: _Message | None, now: Moment) -> bool:
        return (
            message is not None
            and message.parts_left > 0
            and now.steady - message.began.steady < _HOLD_S
            and not self.is_full
        )

    def _read(self, line: bytes, day: int, now: Moment) -> _Line:
        sentence = read_sentence(line)
        if sentence is None:
            has_time, station = read_header(line)
            self._header = (day, now) if has_time else self._header
            self._header_station = station or self._header_station
            return _Line(day, line, b"", None)

        has_time, station = sentence.has_time, sentence.station or self._header_station
        if self._header and now.steady - self._header[1].steady <= _MEMORY_S:
            has_time, day = True, self._header[0]
        self._header, self._header_station = None, b""
        if line.lstrip().startswith(b"{"):
            if not has_time and b"time" not in line.lower():
                self._tell(
                    "The feed sends JSON with no time, and JSON is not stamped. "
                    "Let it send plain sentences, or the time too."
                )
            return _Line(day, line, b"", None)

        epoch, message = now.epoch, None
        if sentence.key and (message := self._message_of(sentence, station, day, now)):
            message.has_time |= has_time
            message.parts_left -= 1
            # A step of the clock must not part them.
            day, epoch = message.day, message.began.epoch + (now.steady - message.began.steady)
        if has_time:
            return _Line(day, line, b"", message)
        # A later part takes its station from the first.
        named = self._station if sentence.number == 1 and not station else b""
        return _Line(day, line, tagged(line, sentence.start, b"%bc:%d" % (named, epoch)), message)

    def _message_of(
        self, sentence: Sentence, station: bytes, day: int, now: Moment
    ) -> _Message | None:
        """The message that a part begins or continues. Later parts may omit group and station."""
        key, group = sentence.key, sentence.group
        # Hashes, since the peer decides how long a station's name is.
        sender = hash((key, group, station))
        if sentence.number > 1:
            found = self._open.get(sender)
            if not found or now.steady - found.began.steady > _MEMORY_S:
                return None
            return found if found.parts_left == sentence.parts - sentence.number + 1 else None
        message = _Message(day, now, False, sentence.parts)
        for each in (sender, hash((key, group, b"")), hash((key, b"", b""))):
            self._open[each] = message
            self._open.move_to_end(each)
        while len(self._open) > limits.FRAGMENT_LINES:
            self._open.popitem(last=False)
        return message

    def _tell(self, note: str) -> None:
        if note not in self._told:
            self._told.add(note)
            self._reporter.note(note)
