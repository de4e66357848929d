"""Runs the SQL in sql/continuity/ on a bucket, and hands the segments over to be linked."""

from collections import Counter

import numpy as np

from aisduck.arrays import Columns, Integers, changes, fetch, lend
from aisduck.build.fleet import Fleet
from aisduck.build.space import Space
from aisduck.methods.base import Method
from aisduck.methods.continuity import sharing, tracks
from aisduck.methods.continuity.fit import TOP_SPEED_KN, fit
from aisduck.methods.continuity.segments import MOTION, Reckoner, Segments
from aisduck.methods.continuity.verdicts import CUTS, REASONS, Verdicts
from aisduck.settings import Settings
from aisduck.store.engine import scalar
from aisduck.thresholds.limits import Limits


class Continuity(Method):
    """SQL finds the legs that dead reckoning confirms; Python decides about the few others."""

    learns = True

    @property
    def cuts(self) -> tuple[str, ...]:
        return CUTS

    def fit(self, fleet: Fleet, settings: Settings) -> Limits:
        return fit(fleet, settings)

    def define(self, space: Space, limits: Limits) -> None:
        self._define(space, _values(limits, derives_velocity=True))

    @staticmethod
    def _define(space: Space, values: dict[str, object]) -> None:
        space.view("continuity/motion", **values)
        space.view("continuity/cuts", **values)

    def assign(self, bucket: Space, limits: Limits) -> Counter[str]:
        lacks_velocity = bool(scalar(bucket.con, bucket.sql("continuity/lacks_velocity")))
        values = _values(limits, derives_velocity=lacks_velocity)
        self._define(bucket, values)
        ends = _rows(bucket, "segment_ends", values)
        first, last = np.flatnonzero(ends["starts_segment"]), np.flatnonzero(ends["ends_segment"])
        size = ends["row_no"][last] - ends["row_no"][first] + 1
        segments = Segments(ends, first, last, size, _max_gap_s(limits), Reckoner(bucket))

        shared = sharing.shared_mmsis(segments)
        _judge(bucket, segments, shared, values)
        bucket.view("continuity/judged_reports", reasons=REASONS)
        bucket.table("split/outliers", sources=["judged_reports"])
        bucket.view("continuity/marked_points", has_shared=len(shared) > 0)
        bucket.table("continuity/shared_vessels", mmsis=shared.tolist())

        n_vessels = int(changes(segments.mmsi).sum())
        return Counter(
            {
                "pairs": int(size.sum()) - n_vessels,
                "segments": len(segments),
                "split_points": len(segments) - n_vessels,
                "cut.gap": int(ends["cut_gap"].sum()),
                "cut.jump": int(ends["cut_jump"].sum()),
            }
        )


def _max_gap_s(limits: Limits) -> float:
    return limits.uppers("gap_s")[0] or 0.0


def _values(limits: Limits, *, derives_velocity: bool) -> dict[str, object]:
    return {
        "limits": limits,
        "max_gap_s": _max_gap_s(limits),
        "top_speed_kn": TOP_SPEED_KN,
        "motion": MOTION,
        "derives_velocity": derives_velocity,
    }


def _rows(bucket: Space, step: str, values: dict[str, object]) -> Columns:
    # By way of a table: DuckDB 1.5 can repeat rows when it streams an unsorted `lead` to Python.
    bucket.table(f"continuity/{step}", **values)
    rows = fetch(bucket.con, f"from {bucket.ref(step)}")
    bucket.drop(step)
    return rows


def _judge(bucket: Space, segments: Segments, shared: Integers, values: dict[str, object]) -> None:
    """Make the table `verdicts`, with a row for each row of `legs`."""
    is_shared = np.isin(segments.mmsi, shared)
    by_report = np.repeat(is_shared, segments.size)
    types = (np.int32, np.int8, np.int8)
    columns = [np.empty(len(by_report), kind) for kind in types]
    if not is_shared.all():
        own = segments.only(~is_shared)
        verdicts = tracks.of_one_ship(own, joins_passes=bucket.settings.max_gap is None)
        for column, verdict in zip(columns, verdicts, strict=True):
            column[~by_report] = np.repeat(verdict.astype(column.dtype), own.size)
    if is_shared.any():
        # Where two ships meet, even a sound-looking leg may join them, so each report stands alone.
        bucket.view("continuity/shared_legs", mmsis=shared.tolist())
        bucket.view("continuity/motion", {"legs": "shared_legs"}, name="shared_motion", **values)
        reports = _rows(bucket, "shared_reports", values)
        each = np.arange(len(reports["mmsi"]))
        alone = Segments(
            reports, each, each, np.ones_like(each), segments.max_gap_s, segments.reckon
        )
        track, cut, next_cut = sharing.of_several_ships(alone)
        track = np.where(track < 0, track, track + len(segments))
        for column, verdict in zip(columns, (track, cut, next_cut), strict=True):
            column[by_report] = verdict
    table = dict(zip(Verdicts._fields, columns, strict=True))
    with lend(bucket.con, "decided", table | {"is_shared": by_report.view(np.int8)}):
        bucket.define("table", "verdicts", "from decided")
