"""Chooses what of a grown log must be read again for its new lines to come out right.

That is its head, which settles the format; a run-in, in which parts of messages and header lines
may wait; and the block in which it used to end. All between head and run-in is left out.
"""

import re
from dataclasses import dataclass
from typing import IO

from aisduck.ingest import content, limits, text
from aisduck.ingest.formats import json_records

_LINE_FORMAT = re.compile(r"(?:.+-)?(nmea|csv|tsv|jsonl)")
_STEP = 1 << 16


@dataclass(frozen=True)
class Excerpt:
    """The bytes to leave out, and the number of lines in the head and the run-in."""

    gap: tuple[int, int]
    run_in: int


def choose_excerpt(file: IO[bytes], old_size: int, old_format: str) -> Excerpt | None:
    """None if the file is not plain lines, or so short that nothing could be left out."""
    start = file.read(content.HEAD_BYTES)
    kind = _LINE_FORMAT.fullmatch(old_format)
    if not kind or content.is_compressed(start) or text.wide_encoding(start):
        return None
    # JSON is decoded by records, and the rest by blocks of bytes.
    is_json = kind[1] == "jsonl"
    edge = old_size - 1 if is_json else (old_size - 1) // content.BLOCK_BYTES * content.BLOCK_BYTES
    head = _head(file, edge, json_records.CHUNK_RECORDS if is_json else 0)
    n_lines = 2 * limits.CELL_LINES + limits.FRAGMENT_LINES * old_format.startswith("nmea")
    run_in = head and _run_in(file, head[0], edge, n_lines)
    if not head or not run_in:
        return None
    return Excerpt((head[0], run_in[0]), head[1] + run_in[1])


def _head(file: IO[bytes], edge: int, n_lines: int) -> tuple[int, int] | None:
    """Where the lines end by which the format is recognised, and how many they are."""
    # A byte-order mark does not count.
    fewest = min(limits.LINE_BYTES + 3, content.BLOCK_BYTES)
    size = fewest + min(_STEP, fewest)
    while size < edge:
        file.seek(0)
        data = file.read(size)
        end = text.line_end(data)
        if end >= fewest and (found := len(data[:end].splitlines())) >= n_lines:
            return end, found
        size += size // 2
    return None


def _run_in(file: IO[bytes], after: int, edge: int, n_lines: int) -> tuple[int, int] | None:
    """Where the last `n_lines` whole lines before `edge` start, and how many they are."""
    size = 32 * n_lines
    while True:
        start = max(edge - size, after)
        file.seek(start)
        data = file.read(edge - start)
        end = text.line_end(data)
        lines = data[:end].splitlines(keepends=True)
        if len(lines) > n_lines:
            return start + end - sum(map(len, lines[-n_lines:])), n_lines
        if start == after:
            return None
        size *= 2
