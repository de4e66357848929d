"""A small CSV file, however a spreadsheet or an editor has saved it."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aisduck.errors import AisduckError
from aisduck.wording.voice import call

_DELIMITERS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Row(NamedTuple):
    """The cells of one line, by column name."""

    line: int
    cells: dict[str, str]


def read_rows(data: bytes, name: str, required: Sequence[str]) -> list[Row]:
    """The rows below the header, which is the first line to name all `required` columns."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise AisduckError(f"{name} is a workbook or an archive. Save it as CSV.")
    text = _decode(data)
    nearest = list(required)
    for delimiter in _DELIMITERS:
        lines = _lines(text, delimiter, name)
        for line, cells in lines:
            header = [re.sub(r"[\s-]+", "_", cell.lower()) for cell in cells]
            missing = [column for column in required if column not in header]
            if not missing:
                if twice := [column for column in required if header.count(column) > 1]:
                    raise AisduckError(f"{name}, line {line}: two columns are called {twice[0]}.")
                return list(_rows(lines, header, name, required))
            nearest = min(nearest, missing, key=len)
    raise AisduckError(
        f"{name} has no column {', '.join(nearest)}. Its header must name {', '.join(required)}, "
        f"as in the file that {call('thresholds(save=...)', 'thresholds -o FILE')} writes."
    )


def number(text: str, decimal_mark: str) -> float:
    """The number in a cell. Raises ValueError, with the reason, unless it has just one reading."""
    digits = re.sub(r"(?<=\d)[\s'](?=\d{3}\b)", "", text).replace("−", "-").removeprefix("'")
    other = "," if decimal_mark == "." else "."
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{other}\d{{3}})+", digits):
        raise ValueError(f"may have a thousands separator. Write decimals with {decimal_mark!r}")
    if re.fullmatch(rf"[+-]?\d{{1,3}}(\{other}\d{{3}})+\{decimal_mark}\d*", digits):
        digits = digits.replace(other, "")
    digits = digits.replace(",", ".")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", digits):
        raise ValueError("is not a number")
    return float(digits)


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Names and numbers are ASCII, which is the same in every code page.
        text = data.decode("latin-1")
    return re.sub("[\0\x1a\u200b\ufeff]", "", text)


def _lines(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells, but for empty lines and comments."""
    reader = csv.reader(io.StringIO(text, None), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if any(cells) and not cells[0].startswith("# "):
                yield reader.line_num, cells
    except csv.Error as error:
        raise AisduckError(f"{name}, line {reader.line_num} is not CSV: {error}.") from error


def _rows(
    lines: Iterator[tuple[int, list[str]]], header: list[str], name: str, required: Sequence[str]
) -> Iterator[Row]:
    for line, cells in lines:
        row = dict(zip(header, cells, strict=False))
        if any(cells[len(header) :]) or not all(column in row for column in required):
            raise AisduckError(
                f"{name}, line {line}: the header has {len(header)} cells, and this line has "
                f"{len(cells)}."
            )
        if any(row[column].lower() != column for column in required):
            yield Row(line, row)
