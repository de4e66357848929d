"""What became of one vessel's reports: in its tracks, and in its timeline."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from aisduck.analysis.vessels import find_vessel
from aisduck.engine.connection import Connection, records
from aisduck.engine.templates import render
from aisduck.methods import method_named
from aisduck.pipeline.runs import built_run
from aisduck.reporter import Reporter
from aisduck.thresholds.limits import Limits, Threshold
from aisduck.wording.notebook import Shown
from aisduck.wording.text import cell


@dataclass(frozen=True)
class Failure:
    """A test that a leg failed: the value it had and the range it should have had."""

    test: str
    metric: str | None
    value: float | None
    lower: float | None
    upper: float | None

    def __str__(self) -> str:
        if self.value is None:
            return self.test
        if self.lower is None and self.upper is None:
            return f"{self.metric} {cell(self.value)}"
        is_low = self.lower is not None and self.value < self.lower
        sign, bound = ("<", self.lower) if is_low else (">", self.upper)
        if cell(self.value) == cell(bound):
            return f"{self.metric} {self.value} {sign} {bound}"
        return f"{self.metric} {cell(self.value)} {sign} {cell(bound)}"


@dataclass(frozen=True)
class SplitPoint:
    """A report that the method cut from the one before it, and what then became of it."""

    ts: datetime
    lat: float
    lon: float
    failures: list[Failure]
    outcome: str
    track_id: int | None


@dataclass(frozen=True)
class Story:
    """A vessel's timeline. `left_out` counts its other reports by reason.

    `disbelieved` lists those that the judge dropped: `ts`, `lat`, `lon` and `reason`.
    """

    points: int
    left_out: dict[str, int]
    periods: list[dict[str, Any]]
    disbelieved: list[dict[str, Any]]


@dataclass(frozen=True)
class Explanation(Shown):
    """What `aisduck explain` prints."""

    vessel: dict[str, Any]
    method: str
    filtered: dict[str, int]
    dropped: dict[str, int]
    track_points: int
    tracks: int
    thresholds: list[Threshold]
    split_points: list[SplitPoint]
    timeline: Story | None = None


def explain(con: Connection, vessel: int | str, reporter: Reporter) -> Explanation:
    """Follow one vessel's positions through the last build."""
    run = built_run(con)
    mmsi = find_vessel(con, vessel, reporter)
    details = records(con, "from main.vessels where mmsi = ?", [mmsi])[0]
    limits = Limits.stored(con)
    ranges = {
        metric: found
        for metric in dict.fromkeys(row.metric for row in limits.rows)
        if (found := limits.find(metric, details["length_bin_m"]))
    }
    outcomes = con.execute(render("analysis/explain/outcomes", mmsi=mmsi)).fetchall()
    n_tracks, n_points = con.execute(
        "select count(*), coalesce(sum(n_points), 0) from main.tracks where mmsi = ?", [mmsi]
    ).fetchall()[0]
    tests = method_named(run.settings.method).cuts
    return Explanation(
        vessel=details,
        method=run.settings.method,
        filtered={reason: n for stage, reason, n in outcomes if stage == "filtered"},
        dropped={reason: n for stage, reason, n in outcomes if stage == "dropped"},
        track_points=n_points,
        tracks=n_tracks,
        thresholds=list(ranges.values()),
        split_points=[
            SplitPoint(
                row["ts"],
                row["lat"],
                row["lon"],
                [_failure(test, row, ranges) for test in tests if row[f"cut_{test}"]],
                row["outcome"],
                row["track_id"],
            )
            for row in records(con, render("analysis/explain/split_points", mmsi=mmsi))
        ],
        timeline=_story(con, mmsi) if run.has_timeline else None,
    )


def _story(con: Connection, mmsi: int) -> Story:
    query = (
        "select * exclude (mmsi, geom) from main.timeline where mmsi = ? order by ship_no, start_ts"
    )
    periods = records(con, query, [mmsi])
    query = """
        select ts, lat, lon, reason from aisduck_work.exceptions
        where mmsi = ? and reason is not null order by all
    """
    return Story(
        points=sum(period["n_reports"] for period in periods),
        left_out=dict(con.execute(render("analysis/explain/left_out", mmsi=mmsi)).fetchall()),
        periods=periods,
        disbelieved=records(con, query, [mmsi]),
    )


def _failure(test: str, leg: dict[str, Any], ranges: dict[str, Threshold]) -> Failure:
    # A metric's name is its test's name and a unit.
    metric = min((name for name in ranges if name.startswith(f"{test}_")), key=len, default=None)
    if metric is None or f"{test}_limit" in leg:
        # Under method continuity the limits are learnt for each leg, and not kept.
        metric = metric or f"{test}_m"
        return Failure(test, metric, leg[metric], None, leg[f"{test}_limit"])
    return Failure(test, metric, leg.get(metric), ranges[metric].lower, ranges[metric].upper)
