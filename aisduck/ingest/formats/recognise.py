"""Recognises a file by its content."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain

from aisduck.ingest import limits, text
from aisduck.ingest.content import Content
from aisduck.ingest.formats import arrow, delimited, json_records, json_text
from aisduck.ingest.problems import EmptyError, NotAisError, UnreadableError
from aisduck.ingest.rows import Chunk, Opened

_SAMPLE_LINES = 2000
_AIS = re.compile(rb"!..VD[MO],")
_NMEA = re.compile(rb"[$!][A-Z][A-Z0-9]{4},|^\\.*\\")
_JSON = re.compile(rb'(?:[\s\x1e]|//[^\r\n]*+)*+(\{\s*["}]|\[\s*[\[\]{])')
_UNSUPPORTED = {
    rb"(?s).{257}ustar": "It is a tar archive. Unpack it first.",
    rb"7z\xbc\xaf|Rar!\x1a": "It is a 7z or RAR archive. Unpack it first.",
    rb"\xd0\xcf\x11\xe0": "It is an old or protected Office file. Save it as xlsx or CSV.",
}


def open_content(content: Content, chosen: Mapping[str, str], named: bool) -> Opened:
    """Start reading. A file that the user `named` gets the benefit of the doubt."""
    head = content.head
    if head.startswith(b"PAR1"):
        return arrow.open_parquet(content.seekable(), chosen, content.report)
    if head.startswith(b"PK\x03\x04"):
        return _open_zipped(content, chosen)
    for magic, advice in _UNSUPPORTED.items():
        if re.match(magic, head):
            raise UnreadableError(advice)

    pieces = text.pieces(content)
    first = next(pieces, b"")
    pieces = chain([first], pieces)
    start = first[: limits.LINE_BYTES]
    if not start.strip():
        raise EmptyError("It is empty.")
    # Most lines are short: do not split more than it takes.
    sample = start[: 1 << 17].splitlines()
    if len(sample) < 400:
        sample = start.splitlines()
    sample = sample[:_SAMPLE_LINES]

    if json_text.is_json_lines(sample):
        return json_records.open_json("jsonl", json_text.from_lines(pieces), chosen)
    if opening := _JSON.match(start):
        pieces = chain([next(pieces)[opening.start(1) :]], pieces)
        return json_records.open_json("json", iter(json_text.Document(pieces)), chosen)

    lines = [line for line in sample if line.strip() and not line.startswith(b"#")]
    n_nmea = sum(bool(_NMEA.search(line)) for line in lines)
    is_log = 3 * n_nmea > len(lines) or len(_AIS.findall(start[: 1 << 18])) >= (1 if named else 20)
    dialect = delimited.sniff(sample, chosen) if b"\0\0" not in start[:256] else None
    if dialect and (not is_log or _is_timed_table(dialect)):
        return delimited.open_delimited(dialect, pieces)
    if is_log:
        return Opened("nmea", _log_chunks(pieces), sentences=start)
    if len(sample[0]) == limits.LINE_BYTES:
        raise NotAisError(f"Its first line is over {limits.LINE_BYTES >> 20} MB long.")
    raise NotAisError("It holds neither AIS sentences nor a table of reports.")


def opens_json(start: bytes) -> bool:
    """Whether a text starts as JSON records do."""
    return bool(_JSON.match(start))


def _is_timed_table(dialect: delimited.Dialect) -> bool:
    """Sentences in a column of their own, not running on over the commas to the line's end."""
    header = dialect.header
    return "ts" in header.match.index and not header.missing and dialect.share_regular > 0.5


def _open_zipped(content: Content, chosen: Mapping[str, str]) -> Opened:
    # openpyxl takes a while to import.
    from aisduck.ingest.formats.workbook import open_workbook  # noqa: PLC0415

    file = content.seekable()
    try:
        names = zipfile.ZipFile(file).namelist()
    except zipfile.BadZipFile as error:
        raise UnreadableError("The zip file is cut short or damaged. Fetch it again.") from error
    if "[Content_Types].xml" not in names and "mimetype" not in names:
        raise UnreadableError("It is a zip file inside another archive. Unpack the outer one.")
    return open_workbook(file, chosen)


def _log_chunks(pieces: Iterator[bytes]) -> Iterator[partial[Chunk]]:
    return (partial(_log_chunk, block) for block in text.blocks(pieces))


def _log_chunk(block: bytes) -> Chunk:
    return Chunk.of_lines(text.split_lines(block))
