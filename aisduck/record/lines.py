"""Cuts a stream of bytes into lines of text, and counts what is none."""

import re
from collections import Counter

from aisduck.record.reading import SENTENCE
from aisduck.reporter import Reporter

# No datagram is longer.
LINE_BYTES = 1 << 16

_BINARY = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\xfe\xff]")
_FINISHED = re.compile(rb"\*[0-9A-Fa-f]{2}$|^\{.*\}$")
_NOTES = {
    "too_long": f"The feed sent a line of over {LINE_BYTES >> 10} kB. Such lines are left out.",
    "binary": "The feed sent a line that is not text. Such lines are left out.",
}


class Splitter:
    """Lines end with LF, CR or both. Empty ones are passed over."""

    def __init__(self, reporter: Reporter) -> None:
        self.dropped: Counter[str] = Counter()
        self._reporter = reporter
        self._rest = b""

    def add(self, piece: bytes) -> list[bytes]:
        """The lines that this piece completes."""
        if not piece:
            return []
        *lines, rest = (self._rest + piece).replace(b"\r", b"\n").split(b"\n")
        # Of an endless line, only enough to know that it is too long.
        self._rest = rest[: LINE_BYTES + 1]
        return [line for line in lines if line and self._is_text(line)]

    def end(self) -> list[bytes]:
        """The last line of a connection, if it lacks only its line end."""
        rest, self._rest = self._rest, b""
        if not rest or not self._is_text(rest):
            return []
        if _FINISHED.search(rest):
            return [rest]
        # What is left of a stamp after the sentence could pass for another time.
        self._drop("cut_short")
        return []

    def _is_text(self, line: bytes) -> bool:
        if len(line) > LINE_BYTES:
            self._drop("too_long")
        elif _BINARY.search(line) and not SENTENCE.search(line):
            # At the start of a file, such bytes could make it look compressed, or like UTF-16.
            self._drop("binary")
        else:
            return True
        return False

    def _drop(self, reason: str) -> None:
        self.dropped[reason] += 1
        if self.dropped[reason] == 1 and reason in _NOTES:
            self._reporter.note(_NOTES[reason])
