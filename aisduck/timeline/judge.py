"""Decides which of a bucket's reports are true, and which ship sent each.

SQL finds the legs that dead reckoning confirms. Python decides about the others, in portions of
a bounded size.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from aisduck.engine.arrays import Columns, Integers, changes, fetch, lend, run_ends
from aisduck.engine.space import Space
from aisduck.timeline import route, sharing
from aisduck.timeline.areas import FAR_M, copies, series_of
from aisduck.timeline.handovers import Handovers
from aisduck.timeline.segments import MOTION, Reckoner, Segments
from aisduck.timeline.ships import Piece
from aisduck.timeline.verdicts import REASONS, Verdicts

# Results depend on the size of a chunk, and not on that of a batch.
CHUNK_REPORTS = 20_000
BATCH_ROWS = 20_000
# A chunk's number is this times the day on which its sitting begins, plus its place in that.
_SITTING_CHUNKS = 40_000
_COLUMNS = ("mmsi", "chunk_no", "earshot_s", *MOTION)


def line_up(bucket: Space) -> None:
    """Make `placed_runs` from `fixes`."""
    sizes = {"chunk_reports": CHUNK_REPORTS, "sitting_chunks": _SITTING_CHUNKS}
    bucket.table("timeline/1_reports/runs", far_m=FAR_M, **sizes)
    bucket.table("timeline/1_reports/run_batches", batch_rows=BATCH_ROWS)
    n_series = 0
    for n, batch in enumerate(_batches(bucket, "run_batches")):
        own = f"from {bucket.ref('run_batches')} where batch = {batch} order by mmsi, fix_no"
        runs = fetch(bucket.con, own)
        runs["series"] = series_of(runs) + n_series
        n_series = int(runs["series"].max(initial=0)) + 1
        runs["is_copy"] = copies(runs)
        with lend(bucket.con, "placed", runs):
            rows = bucket.sql("timeline/1_reports/placed_runs")
            bucket.extend("placed_runs", rows, is_first=n == 0)
    bucket.drop("runs", "run_batches")


def decide(bucket: Space, handovers: Handovers, notable: Mapping[str, str]) -> None:
    """Make `verdicts` and `handovers` from `motion`. Segments begin at `notable` legs."""
    bucket.table("timeline/2_judge/segments", notable, batch_rows=BATCH_ROWS, name="all_segments")
    numberer = _Numberer(handovers)
    for n, batch in enumerate(_batches(bucket, "all_segments")):
        own = f"from {bucket.ref('all_segments')} where batch = {batch}"
        bucket.define("view", "segments", own)
        judged = list(_judge(bucket))
        with lend(bucket.con, "decided", numberer.number(judged)):
            rows = bucket.sql("timeline/2_judge/verdicts", reasons=REASONS)
            bucket.extend("verdicts", rows, is_first=n == 0)
    handovers.keep()
    bucket.drop("all_segments")


def _batches(bucket: Space, table: str) -> list[int]:
    """The table's batches in order. With no rows there is one, which gives results their shape."""
    query = f"select distinct batch from {bucket.ref(table)} order by batch"
    return [batch for (batch,) in bucket.con.execute(query).fetchall()] or [0]


def _judge(bucket: Space) -> Iterator[Columns]:
    """The verdict on each segment, or on each report where several ships share a series."""
    query = (
        f"select coalesce(min(series), 0), coalesce(max(series), 0) from {bucket.ref('segments')}"
    )
    first_id, last_id = bucket.con.execute(query).fetchall()[0]
    ends = fetch(
        bucket.con,
        bucket.sql(
            "timeline/2_judge/segment_ends", motion=_COLUMNS, first_id=first_id, last_id=last_id
        ),
    )
    first, last = np.flatnonzero(ends["starts_segment"]), np.flatnonzero(ends["ends_segment"])
    size = ends["row_no"][last] - ends["row_no"][first] + 1
    segments = Segments(ends, first, last, size, Reckoner(bucket))
    shared = sharing.shared_series(segments)
    own = segments.only(~np.isin(segments.series, shared))
    yield _described(own, route.of_one_ship(own))

    # Where two ships meet, even a sound-looking leg may join them, so each report stands alone.
    sizes = np.bincount(segments.series - first_id, size)[shared - first_id]
    portion = sizes.cumsum() // BATCH_ROWS
    for some in (shared[portion == n].tolist() for n in np.unique(portion)):
        query = bucket.sql("timeline/2_judge/shared_reports", motion=_COLUMNS, series=some)
        reports = fetch(bucket.con, query)
        each = np.arange(len(reports["series"]))
        alone = Segments(reports, each, each, np.ones_like(each), segments.reckon)
        yield _described(alone, sharing.of_several_ships(alone))


def _described(segments: Segments, verdicts: Verdicts) -> Columns:
    """The verdicts, with all that is needed of the segments from here on."""
    reports, first, last = segments.reports, segments.first, segments.last
    columns = {name: reports[name][first] for name in ("mmsi", "chunk_no", "series", "row_no")}
    for side, rows in (("start", first), ("end", last)):
        columns[f"{side}_s"] = reports["time_s"][rows]
        columns |= {f"{side}_{n}": reports[n][rows] for n in ("lat", "lon", "speed_m_s")}
    return columns | {"n_reports": segments.size} | verdicts._asdict()


class _Numberer:
    """Gives pieces their ships. An MMSI's chunks must come in order."""

    def __init__(self, handovers: Handovers) -> None:
        self._handovers = handovers

    def number(self, parts: list[Columns]) -> Columns:
        offset = 0
        for part in parts:
            part["piece"] = np.where(part["piece"] < 0, part["piece"], part["piece"] + offset)
            offset += len(part["piece"])
        rows = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        piece = rows["piece"]
        kept = np.flatnonzero(piece >= 0)
        kept = kept[np.argsort(piece[kept], kind="stable")]
        starts = changes(piece[kept])
        ship_of = np.zeros(len(piece), np.int64)
        first, last = kept[starts], kept[run_ends(starts)]
        size = np.bincount(piece[kept], rows["n_reports"][kept], len(piece)).astype(np.int64)
        ship_of[piece[first]] = self._of_pieces(rows, first, last, size[piece[first]])
        return {name: rows[name] for name in ("series", "row_no", "n_reports")} | {
            "ship": np.where(piece < 0, piece, ship_of[np.maximum(piece, 0)]),
            "cut": rows["follows_jump"].astype(np.int8),
        }

    def _of_pieces(
        self, rows: Columns, first: Integers, last: Integers, size: Integers
    ) -> Integers:
        keys = ("row_no", "series", "start_s", "chunk_no", "mmsi")
        order = np.lexsort([rows[name][first] for name in keys])
        first, last = first[order], last[order]
        columns = [rows[f"start_{name}"][first] for name in ("s", "lat", "lon")]
        columns += [rows[f"end_{name}"][last] for name in ("s", "lat", "lon")]
        columns += [np.maximum(rows["start_speed_m_s"][first], rows["end_speed_m_s"][last])]
        pieces = list(
            map(
                Piece,
                *(column.tolist() for column in (*columns, size[order], rows["is_doubted"][first])),
            )
        )
        mmsi, chunk_no = rows["mmsi"][first], rows["chunk_no"][first]
        starts = changes(mmsi) | changes(chunk_no)
        ships = np.empty(len(pieces), np.int64)
        for a, b in zip(np.flatnonzero(starts), np.flatnonzero(run_ends(starts)) + 1, strict=True):
            own = self._handovers.ships(int(mmsi[a]), int(chunk_no[a]) // _SITTING_CHUNKS)
            ships[order[a:b]] = own.number(pieces[a:b])
        return ships
