"""Runs the SQL in sql/continuity/ on a bucket, and hands the segments over to be linked."""

import numpy as np

from aisduck.engine.arrays import Columns, Integers, fetch, lend
from aisduck.engine.connection import scalar
from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space
from aisduck.methods.base import Method
from aisduck.methods.continuity import sharing, tracks
from aisduck.methods.continuity.fit import TOP_SPEED_KN, fit
from aisduck.methods.continuity.segments import MOTION, Reckoner, Segments
from aisduck.methods.continuity.verdicts import CUTS, REASONS, Verdicts
from aisduck.settings import Settings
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
        for step in ("motion", "tested_legs", "cuts"):
            space.view(f"continuity/{step}", **_values(limits, derives_velocity=True))

    def assign(self, bucket: Space, limits: Limits) -> None:
        _cut(bucket, limits)
        ends = fetch(bucket.con, bucket.sql("continuity/segment_ends", motion=MOTION))
        first, last = np.flatnonzero(ends["starts_segment"]), np.flatnonzero(ends["ends_segment"])
        size = ends["row_no"][last] - ends["row_no"][first] + 1
        segments = Segments(ends, first, last, size, _max_gap_s(limits), Reckoner(bucket))
        shared = sharing.shared_mmsis(segments)
        bucket.table("continuity/shared_vessels", mmsis=shared.tolist())
        with lend(bucket.con, "decided", _judge(bucket, segments, shared)):
            bucket.table("continuity/verdicts", reasons=REASONS)
        bucket.drop("motion")


def _cut(bucket: Space, limits: Limits) -> None:
    """Make `motion` and `spans`. Where rows are presorted, steps that change nothing are spared."""
    lacks_velocity = bool(scalar(bucket.con, bucket.sql("continuity/lacks_velocity")))
    values = _values(limits, derives_velocity=lacks_velocity or not bucket.is_presorted)
    bucket.table("continuity/motion", **values)
    bucket.view("continuity/tested_legs", **values)
    bucket.view("continuity/suspect_legs")
    legs = "suspect_legs" if bucket.is_presorted else "tested_legs"
    bucket.view("continuity/cuts", {"tested_legs": legs}, **values)
    bucket.table("method/5_split/spans", tests=CUTS)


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


def _judge(bucket: Space, segments: Segments, shared: Integers) -> Columns:
    """The verdict on each segment, or on each report if several ships share its MMSI."""
    own = segments.only(~np.isin(segments.mmsi, shared))
    verdicts = Verdicts(*np.empty((3, 0), np.int64))
    if len(own):
        verdicts = tracks.of_one_ship(own, joins_passes=bucket.settings.max_gap is None)
    decided = _placed(own, verdicts)
    if not len(shared):
        return decided
    # Where two ships meet, even a sound-looking leg may join them, so each report stands alone.
    reports = fetch(bucket.con, bucket.sql("continuity/shared_reports", motion=MOTION))
    each = np.arange(len(reports["mmsi"]))
    alone = Segments(reports, each, each, np.ones_like(each), segments.max_gap_s, segments.reckon)
    more = _placed(alone, sharing.of_several_ships(alone))
    return {name: np.append(column, more[name]) for name, column in decided.items()}


def _placed(segments: Segments, verdicts: Verdicts) -> Columns:
    row_no = segments.reports["row_no"][segments.first]
    place = {"mmsi": segments.mmsi, "row_no": row_no, "n_reports": segments.size}
    return place | verdicts._asdict()
