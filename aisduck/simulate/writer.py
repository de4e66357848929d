"""Plans a simulation and streams it into files."""

import gzip
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from io import BufferedIOBase
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa

from aisduck.arguments import DAY, number, utc, whole_number
from aisduck.engine.atomic import spared
from aisduck.engine.store.held import is_database
from aisduck.errors import AisduckError, UsageError
from aisduck.ingest.guard import check_outputs_of
from aisduck.reporter import Reporter
from aisduck.simulate.fleet import make_ship
from aisduck.simulate.layouts import LAYOUTS
from aisduck.simulate.traffic import Traffic
from aisduck.wording.voice import arg, either

START = datetime(2021, 7, 1)

_DAY_S = 86_400
_MESSAGES_PER_SHIP_DAY = 6400
_MOST_MESSAGES_PER_DAY = 5_000_000
_FEWEST_SHIPS, _MOST_SHIPS = 30, 10_000
_BATCH_MESSAGES = 60_000


@dataclass(frozen=True)
class Simulation:
    """What `simulate` wrote."""

    files: list[Path]
    messages: int
    static_reports: int
    ships: int
    start: datetime
    seconds: int
    heavy_mmsi: int | None


def simulate(
    out: str | Path,
    messages: int,
    seed: int = 0,
    layout: str = "log",
    days: float | None = None,
    start: datetime | str = START,
    heavy_share: float = 0.0,
    *,
    daily: bool = False,
    overwrite: bool = False,
    db: str | Path | None = None,
    reporter: Reporter | None = None,
) -> Simulation:
    """Write exactly `messages` messages in time order. The same arguments give the same bytes.

    `days` is the period covered; by default it suits the number of messages. One ship sends
    `heavy_share` of all reports. With `daily`, `out` is a folder that gets a file for each UTC
    day. The `paper` layout puts its static reports beside each file, in NAME_static.csv.
    `overwrite` spares the files that the database `db` has loaded.
    """
    out, start = Path(out), utc(start, arg("start"))
    messages, seed = whole_number(messages, arg("messages")), whole_number(seed, arg("seed"))
    days = None if days is None else number(days, arg("days"), DAY)
    heavy_share = number(heavy_share, arg("heavy_share"))
    _check(messages, seed, layout, days, start, heavy_share)
    reporter = reporter or Reporter()
    kind = LAYOUTS[layout]
    ship_days = messages * (1 - heavy_share) / _MESSAGES_PER_SHIP_DAY
    if days is None:
        days = max(min(1, ship_days / _FEWEST_SHIPS), messages / _MOST_MESSAGES_PER_DAY)
    seconds = max(1, round(days * _DAY_S))
    start_s = int(start.replace(tzinfo=UTC).timestamp())
    parts = _parts(out, start_s, seconds, kind.suffix) if daily else [(out, 0, seconds)]
    files = [file for path, _, _ in parts for file in _siblings(path, len(kind.headers))]
    _check_free(files, overwrite)
    if db is not None:
        check_outputs_of(Path(db), files)

    n_ships = max(min(round(ship_days / days), messages // 20, _MOST_SHIPS), _FEWEST_SHIPS)
    ships = [make_ship(seed, n, never_stops=n == 0 and heavy_share > 0) for n in range(n_ships)]
    traffic = Traffic(
        ships,
        messages=messages,
        seconds=seconds,
        start_s=start_s,
        static_share=kind.static_share,
        heavy_share=heavy_share,
    )
    writer = kind(ships, milliseconds=traffic.shortest_interval_s < 1)
    step = max(1, _BATCH_MESSAGES * seconds // messages)
    written = static_reports = 0
    for path, first, last in parts:
        with _opened(_siblings(path, len(kind.headers)), kind.headers) as streams:
            for begin, end in pairwise(_cuts(first, last, step, start_s)):
                batch = traffic.between(begin, end, np.random.default_rng([seed, 1, begin]))
                if len(batch):
                    for stream, lines in zip(streams, writer.lines(batch), strict=True):
                        _write(stream, lines)
                written += len(batch)
                static_reports += int(batch.is_static.sum())
                reporter.progress("Simulating", written, messages)
    heavy_mmsi = ships[0].mmsi if heavy_share else None
    return Simulation(files, written, static_reports, n_ships, start, seconds, heavy_mmsi)


def _check(
    messages: int, seed: int, layout: str, days: float | None, start: datetime, heavy_share: float
) -> None:
    if layout not in LAYOUTS:
        raise UsageError(f"{arg('layout')} must be one of {', '.join(LAYOUTS)}, not {layout!r}.")
    if messages < 1:
        raise UsageError(f"{arg('messages')} must be 1 or more.")
    if seed < 0:
        raise UsageError(f"{arg('seed')} must be 0 or more.")
    if days is not None and not 0 < days <= 3660:
        raise UsageError(f"{arg('days')} must be more than 0 and at most 3660.")
    if not 2002 <= start.year < 2090:
        raise UsageError(f"{arg('start')} must lie in the years 2002 to 2089.")
    if not 0 <= heavy_share < 1:
        raise UsageError(f"{arg('heavy_share')} must be at least 0 and less than 1.")


def _check_free(files: list[Path], overwrite: bool) -> None:
    for file in files:
        if file.is_dir():
            raise UsageError(
                f"{file} is a folder. Name a file, "
                f"or pass {either('`daily=True`', '--daily')} to fill a folder."
            )
        if file.exists() and not (overwrite and file.is_file()):
            raise AisduckError(
                f"{file} exists. Name another file, "
                f"or replace it with {either('`overwrite=True`', '--force')}."
            )
        if file.exists() and is_database(file):
            raise spared(file, "a database")


def _cuts(first: int, last: int, step: int, start_s: int) -> list[int]:
    """Bounds of batches. They restart at midnight, so daily files hold the same traffic as one."""
    midnights = range(first + (-start_s - first - 1) % _DAY_S + 1, last, _DAY_S)
    days = pairwise([first, *midnights, last])
    return [*(cut for begin, end in days for cut in range(begin, end, step)), last]


def _parts(folder: Path, start_s: int, seconds: int, suffix: str) -> list[tuple[Path, int, int]]:
    """Each day's file, with its first and last second."""
    return [
        (folder / f"{datetime.fromtimestamp(start_s + first, UTC):%Y-%m-%d}{suffix}", first, last)
        for first, last in pairwise(_cuts(0, seconds, _DAY_S, start_s))
    ]


def _siblings(path: Path, count: int) -> list[Path]:
    stem, dot, suffixes = path.name.partition(".")
    return [path, path.parent / f"{stem}_static{dot}{suffixes}"][:count]


@contextmanager
def _opened(paths: list[Path], headers: tuple[str, ...]) -> Iterator[list[BufferedIOBase]]:
    """Streams that become the files only when complete. A name ending in .gz is compressed."""
    drafts = [path.with_name(f".{path.name}.part") for path in paths]
    try:
        with ExitStack() as stack:
            streams = []
            for path, draft, header in zip(paths, drafts, headers, strict=True):
                path.parent.mkdir(parents=True, exist_ok=True)
                stream: BufferedIOBase = stack.enter_context(draft.open("wb"))
                if path.suffix == ".gz":
                    stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
                stream.write(header.encode())
                streams.append(stream)
            yield streams
        for draft, path in zip(drafts, paths, strict=True):
            draft.replace(path)
    except OSError as error:
        raise AisduckError(f"Cannot write {paths[0]}: {error.strerror}.") from error
    finally:
        for draft in drafts:
            if draft.exists():
                draft.unlink()


def _write(stream: BufferedIOBase, lines: pa.Array) -> None:
    if len(lines):
        _, offsets, text = lines.buffers()
        stream.write(text[: np.frombuffer(offsets, np.int32)[len(lines)]])
