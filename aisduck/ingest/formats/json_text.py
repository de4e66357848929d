"""Splits JSON into records without holding more than a few of them: lines, arrays, GeoJSON."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from aisduck.ingest import limits, text
from aisduck.ingest.arrays import decode
from aisduck.ingest.problems import UnreadableError
from aisduck.ingest.rows import Fate

# A record, or the fate of what stood in its place; and its text, if it had a line of its own.
Item = tuple[dict[str, Any] | Fate, str | None]

# Numbers stay text: they join the cells of CSV in one parser.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
_SPACE = re.compile(r"[\s\x1e\ufeff]*")
_WRAPPER_KEYS = ("features", "msgs")


def _too_deep() -> UnreadableError:
    return UnreadableError(f"Its JSON is nested more than {limits.JSON_DEPTH} deep.")


def is_json_lines(sample: list[bytes]) -> bool:
    """Whether most of the first lines are each a record, and no list of records."""
    lines = [line for line in sample[:50] if line.strip() and not line.startswith((b"#", b"//"))]
    records = [record for record, _ in map(_line, lines) if isinstance(record, dict)]
    if not records or lines[0].strip().startswith(b"[") or any(map(_wrapped, records)):
        return False
    return 2 * len(records) >= len(lines)


def from_lines(pieces: Iterable[bytes]) -> Iterator[Item]:
    """One item for each line."""
    for block in text.blocks(pieces):
        yield from map(_line, block.splitlines())


def _line(line: bytes) -> Item:
    shown = decode(line[: limits.LINE_BYTES])
    if len(line) > limits.LINE_BYTES:
        return Fate.LINE_TOO_LONG, shown
    body = shown.strip(" \t,\x00\x1a\x1e\ufeff")
    if not body or body.startswith(("#", "//")):
        return Fate.SKIPPED, shown
    try:
        record = _DECODER.decode(body)
    except (ValueError, RecursionError):
        record = None
    return (record if isinstance(record, dict) else Fate.BAD_JSON), shown


def _wrapped(record: dict[str, Any], depth: int = 0) -> list[Any] | None:
    """The list of records that an envelope such as a FeatureCollection holds."""
    if depth > limits.JSON_DEPTH:
        raise _too_deep()
    if any(key.lower() == "mmsi" for key in record) or record.get("type") == "Feature":
        return None
    found: list[Any] | None = None
    for key, value in record.items():
        inner = _wrapped(value, depth + 1) if isinstance(value, dict) else None
        if isinstance(value, list) and (
            isinstance(value[0], dict) if value else key in _WRAPPER_KEYS
        ):
            inner = value
        if inner is not None:
            found = (found or []) + inner
    return found


def _records(value: Any, depth: int) -> Iterator[Item]:
    if depth > limits.JSON_DEPTH:
        raise _too_deep()
    inner = _wrapped(value) if isinstance(value, dict) else value
    if isinstance(inner, list):
        for each in inner:
            yield from _records(each, depth + 1)
    elif isinstance(value, dict):
        yield value, None
    else:
        yield Fate.BAD_JSON, json.dumps(value)


class Document:
    """Walks JSON of any size. What fits a window is parsed whole; what is larger is entered."""

    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces = _decoded(pieces)
        self._text = ""
        self._place = 0
        self._passed = 0

    def __iter__(self) -> Iterator[Item]:
        while self._next():
            yield from self._value(0)

    def _next(self) -> str:
        """The next character that is no space, with a window of text behind it."""
        while True:
            more = None
            if len(self._text) - self._place < limits.LINE_BYTES:
                more = next(self._pieces, None)
            if more is not None:
                self._passed += self._place
                self._text, self._place = self._text[self._place :] + more, 0
                continue
            space = _SPACE.match(self._text, self._place)
            if not space or space.end() == self._place:
                return self._text[self._place : self._place + 1]
            self._place = space.end()

    def _parse(self) -> Any:
        try:
            value, self._place = _DECODER.raw_decode(self._text, self._place)
        except RecursionError:
            raise _too_deep() from None
        return value

    def _value(self, depth: int, wanted: bool = True) -> Iterator[Item]:
        if depth > limits.JSON_DEPTH:
            raise _too_deep()
        opening = self._next()
        if opening == "[" and wanted:
            yield from self._members("]", depth)
            return
        try:
            value = self._parse()
        except ValueError:
            if opening not in ("{", "["):
                raise self._broken() from None
            yield from self._members("}" if opening == "{" else "]", depth)
            return
        if wanted:
            yield from _records(value, depth)
        elif inner := _wrapped({"": value}):
            yield from _records(inner, depth)

    def _members(self, closing: str, depth: int) -> Iterator[Item]:
        self._place += 1
        while (character := self._next()) != closing:
            if closing == "}":
                if character != '"':
                    raise self._broken()
                yield from self._value(depth, wanted=False)
                self._expect(":")
            yield from self._value(depth + 1, wanted=closing == "]")
            if self._next() != closing:
                self._expect(",")
        self._place += 1

    def _expect(self, character: str) -> None:
        if self._next() != character:
            raise self._broken()
        self._place += 1

    def _broken(self) -> UnreadableError:
        near = self._text[self._place : self._place + 40]
        if not near:
            return UnreadableError("Its JSON is cut short.")
        return UnreadableError(
            f"Its JSON is broken or cut short, or has a value over {limits.LINE_BYTES >> 20} MB, "
            f"at character {self._passed + self._place + 1:,}: {near!r}."
        )


def _decoded(pieces: Iterable[bytes]) -> Iterator[str]:
    """Text, cut only where a character ends."""
    rest = b""
    for piece in pieces:
        data = rest + piece
        end = len(data)
        while end > max(len(data) - 4, 0) and data[end - 1] >= 0x80:
            end -= 1
            if data[end] >= 0xC0:
                break
        yield decode(data[:end])
        rest = data[end:]
    yield decode(rest)
