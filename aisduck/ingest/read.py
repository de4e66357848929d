"""Reads one source into Arrow batches. It knows no database."""

import json
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from datetime import tzinfo
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from aisduck.ingest.aliases import TIME_FIELDS, Match
from aisduck.ingest.content import Content, Progress
from aisduck.ingest.conventions import Conventions, DateOrder, DayFirst, usually_day_first
from aisduck.ingest.formats.arrow import open_table
from aisduck.ingest.formats.recognise import open_content
from aisduck.ingest.inference.recheck import Recheck
from aisduck.ingest.nmea.clocks import LOGGER
from aisduck.ingest.nmea.decoder import SentenceDecoder
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.problems import OwnOutputError, UnrelatedError
from aisduck.ingest.rows import Chunk, Decoder, Harvest, Opened, fold
from aisduck.ingest.sources import Source
from aisduck.ingest.summary import FileSummary, Tally
from aisduck.ingest.tables.decoded import TableDecoder
from aisduck.ingest.zones import file_zone
from aisduck.wording.voice import column

_In = TypeVar("_In")
_Out = TypeVar("_Out")

# More threads only wait for the one that reads, and each holds a few blocks.
_MOST_THREADS = 6
# Static reports are folded again whenever this many have gathered.
_STATICS_HELD = 100_000
_PREVIEWED_LINES = 1000
_LARGE_BYTES = 16 << 20


class Batch(NamedTuple):
    """Rows for `positions`, `static_reports` or `rejects`, without their `file_id`."""

    table: str
    rows: pa.Table


class Reading(ExitStack):
    """One pass over a source, or over a table in memory. Raises `UnreadableError`.

        with Reading(source, options) as reading:
            for batch in reading: ...
            reading.summary

    Opening recognises the format. In a large file a static report may come in several batches.
    The chunks that end within the first `run_in` lines only set the decoder's state, and the
    summary is then of the other chunks. A preview stops after the first chunks.
    """

    summary: FileSummary

    def __init__(
        self,
        source: Source | pa.Table,
        options: ReadOptions,
        threads: int = 1,
        progress: Progress | None = None,
        day_first: DayFirst | None = None,
        run_in: int = 0,
        is_preview: bool = False,
    ) -> None:
        super().__init__()
        self._run_in, self._leans_before = run_in, 0
        self.n_lines = self.n_run_in = 0  # The lines met so far, and those that only set the state
        self._source, self._options = source, options
        self._threads = min(threads, _MOST_THREADS)
        self._content, self.is_whole = None, True
        try:
            if isinstance(source, Source):
                self._content = self.enter_context(Content(source, progress))
                self.opened = open_content(self._content, options, source.named)
            else:
                self.opened = open_table(source, options)
            if isinstance(source, Source) and not source.named and self.opened.match:
                _refuse_unasked(self.opened.match)
            rule = day_first or self._date_order()
            self._conventions = Conventions(
                rule, options.date_order, options.timezone, options.gps_rollover
            )
            match = self.opened.match
            name, provider = (match.time_column, match.source) if match else ("", None)
            self._zone = file_zone(name, provider, self._conventions)
            self._decoder = _decoder(self.opened, self._zone, self._conventions)
            if is_preview:
                self.opened.chunks = self._first_chunks(self.opened.chunks)
        except BaseException:
            self.close()
            raise

    def _first_chunks(self, chunks: Iterator[Callable[[], Chunk]]) -> Iterator[Callable[[], Chunk]]:
        n_lines = 0
        for make in chunks:
            if n_lines >= _PREVIEWED_LINES:
                self.is_whole = False
                return
            chunk = make()
            n_lines += len(chunk.fate)
            yield partial(replace, chunk)

    def _date_order(self) -> DayFirst:
        if self.opened.match and self.opened.match.source == "danish":
            return usually_day_first

        def read_through(day_first: DayFirst) -> None:
            whole = self._source
            if isinstance(whole, Source):
                whole = replace(whole, gap=None)
            with Reading(whole, self._options, day_first=day_first) as again:
                for chunk in again.opened.chunks:
                    again._decoder.scan(chunk())

        return DateOrder(read_through)

    def __iter__(self) -> Iterator[Batch]:
        tally, statics = Tally(), []
        harvests = self._harvests()
        self.callback(harvests.close)
        recheck = Recheck(self.opened)
        for harvest in harvests:
            tally.add(harvest)
            recheck.add(harvest.positions)
            yield from (Batch("positions", rows) for rows in harvest.positions)
            yield from (Batch("rejects", rows) for rows in harvest.rejects)
            statics += harvest.statics
            if sum(map(len, statics)) > _STATICS_HELD:
                statics = [_refold(statics)]
                if 2 * len(statics[0]) > _STATICS_HELD:
                    yield self._static_batch(statics.pop(), tally)
        if any(map(len, statics)):
            yield self._static_batch(_refold(statics), tally)

        name = self.opened.format
        if self.opened.match and self.opened.sentences is not None:
            name = f"nmea-{name}"
        elif self.opened.match and self.opened.match.source:
            name = f"{self.opened.match.source}-{name}"
        content = self._content
        identity = (content.hash(), content.size, content.head) if content else ("", 0, b"")
        notes = self.opened.notes + sorted(self._conventions.notes) + self._decoder.notes
        notes += recheck.notes
        summary = tally.summary(name, identity, notes, is_part=self._run_in > 0)
        self.summary = replace(summary, reading=_as_json(self.opened))

    @property
    def clock(self) -> str:
        """Where the times so far came from, and their zone."""
        match, clocks = self.opened.match, self._decoder.clocks
        if match and "ts" in match.index:
            names = [match.names[match.index[f]] for f in TIME_FIELDS if f in match.index]
            its = f"the column{'s' * (len(names) > 1)} {', '.join(map(repr, names))}"
            clocks = [its if each == LOGGER else each for each in clocks]
            clocks += [its] * (self.opened.sentences is None and not clocks)
        if not clocks:
            return "none"
        is_local = LOGGER in clocks or any(each.startswith("the column") for each in clocks)
        zone = f"; a time that states no zone is {self._zone or 'UTC'}" * is_local
        return ", then ".join(clocks) + zone

    @property
    def leans_back(self) -> bool:
        """Whether a row after the run-in may depend on lines any distance before it."""
        # Recoding moves the ends of the blocks.
        is_recoded = self.opened.encoding not in (None, "utf-8", "cp1252")
        is_quoted = self.opened.counted_quotes.is_set()
        return self._decoder.leans > self._leans_before or is_quoted or is_recoded

    def _static_batch(self, folded: pa.Table, tally: Tally) -> Batch:
        rows = self._decoder.static_reports(folded)
        tally.n_static_reports += pc.sum(rows["n_reports"]).as_py() or 0
        return Batch("static_reports", rows)

    def _harvests(self) -> Generator[Harvest]:
        decoder, ahead = self._decoder, self._threads if self._threads > 1 else 0
        _keep_freed_memory()
        pool = ThreadPoolExecutor(self._threads, "aisduck-read")
        try:
            scans = in_order(pool, lambda chunk: decoder.scan(chunk()), self.opened.chunks, ahead)
            yield from in_order(pool, decoder.finish, self._advanced(scans), ahead // 2)
        finally:
            pool.shutdown(cancel_futures=True)
        yield decoder.close()

    def _advanced(self, scans: Iterable[Any]) -> Iterator[Any]:
        for scan in scans:
            self.n_lines += len(scan.chunk.fate)
            advanced = self._decoder.advance(scan)
            if self._run_in and self.n_lines <= self._run_in:
                self.n_run_in, self._leans_before = self.n_lines, self._decoder.leans
            else:
                yield advanced


@cache
def _keep_freed_memory() -> None:
    """Spare each block the page faults of fresh memory.

    glibc hands back what is free beyond twice the largest piece it has freed: see mallopt(3).
    """
    bytes(_LARGE_BYTES)


def _refuse_unasked(match: Match) -> None:
    """What is loaded only if the user names it."""
    if match.source == "aisduck":
        raise OwnOutputError
    if not match.is_of_ships:
        raise UnrelatedError(
            "It has times and places, but nothing shows that they are of ships. To load it, name "
            f"the file itself, or give {column('mmsi', source=match.names[match.index['mmsi']])}."
        )


def _as_json(opened: Opened) -> str | None:
    """For `files.reading`: each field's column and unit, by table if the file has several."""

    def of(match: Match) -> dict[str, Any]:
        columns = {field: match.names[place] for field, place in sorted(match.index.items())}
        return {
            "columns": columns,
            "units": {q: unit.name for q, unit in sorted(match.units.items())},
        }

    if len(opened.parts) > 1:
        return json.dumps({"tables": {n: of(m) for n, m in opened.parts.items()}})
    encoding = {"encoding": opened.encoding} if opened.encoding else {}
    return json.dumps(of(opened.match) | encoding) if opened.match else None


def _decoder(opened: Opened, zone: tzinfo | None, conventions: Conventions) -> Decoder:
    if opened.sentences is not None:
        return SentenceDecoder(zone, conventions, opened.sentences)
    assert opened.match is not None
    return TableDecoder(zone, conventions, opened.match)


def _refold(statics: list[pa.Table]) -> pa.Table:
    return fold(pa.concat_tables(statics, promote_options="default"))


def in_order(
    pool: ThreadPoolExecutor, work: Callable[[_In], _Out], items: Iterable[_In], ahead: int
) -> Iterator[_Out]:
    """Like `pool.map`, but never more than `ahead` items ahead, so that memory is bounded."""
    running: deque[Future[_Out]] = deque()
    for item in items:
        running.append(pool.submit(work, item))
        if len(running) > ahead:
            yield running.popleft().result()
    while running:
        yield running.popleft().result()
