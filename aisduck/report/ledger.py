"""The report's tables: where every line went, and the thresholds."""

from collections.abc import Mapping
from typing import NamedTuple

from aisduck.analysis.totals import Built, Stored, Timeline
from aisduck.plot import style
from aisduck.plot.thresholds import METRICS
from aisduck.thresholds.limits import Limits, Threshold

# What the names in the database mean. A name that is missing here is shown as it is.
WORDS = {
    "no_position": "no valid position",
    "outside_area": "outside the area",
    "outside_period": "outside the period",
    "coarse_fix": "long-range fix near a finer one",
    "no_speed": "no speed",
    "too_slow": "too slow",
    "too_fast": "too fast",
    "same_time": "second report at one instant",
    "lone_report": "fits neither neighbour",
    "position_jump": "false position",
    "stray_report": "stray, apart from the vessel's tracks",
    "first_report": "the vessel's first usable report",
    "last_report": "the vessel's last usable report",
    "gap": "time gap too long",
    "distance": "leg too long",
    "speed_change": "speed changed too much",
    "turn_rate": "course changed too fast",
    "speed_deviation": "reported and calculated speed disagree",
    "speed": "calculated speed too high",
    "jump": "jump in position",
}
_LABELS = {name: metric.label for name, metric in METRICS.items()} | {
    "speed_kn": "Calculated speed (kn)",
    "noise_m": "Position noise (m)",
}


class Entry(NamedTuple):
    """A row of a ledger. Those one level below a row add up to it, unless the ledger says not."""

    depth: int
    label: str
    n: int


def words(name: str) -> str:
    """A reason in plain words."""
    return WORDS.get(name, name.replace("_", " "))


def lines(stored: Stored) -> list[Entry]:
    """Every input line, by kind."""
    return [
        Entry(0, "Lines read", stored.lines),
        Entry(1, "Position reports", stored.position_lines),
        Entry(1, "Static reports", stored.static_lines),
        Entry(1, "Other AIS messages", stored.other_lines),
        Entry(1, "Headers and other text", stored.skipped_lines),
        *_group("Rejected", stored.rejects),
    ]


def positions(built: Built) -> list[Entry]:
    """Every position, by outcome."""
    return [
        Entry(0, "Positions for tracks", built.positions),
        Entry(1, "In tracks", built.track_points),
        *_group("Filtered out", built.filtered),
        *_group("Dropped by the method", built.dropped),
    ]


def judged(timeline: Timeline) -> list[Entry]:
    """Every position, by the verdict that the timeline and all the counts rest on."""
    return [
        Entry(0, "Positions for the timeline", timeline.points + sum(timeline.left_out.values())),
        Entry(1, "Believed", timeline.points),
        *_group("Left out", timeline.left_out),
    ]


def legs(built: Built) -> list[Entry]:
    """Every leg, by verdict. One that is cut may fail several tests."""
    failed = [Entry(2, words(test), n) for test, n in built.split_points_by_test.items()]
    return [
        Entry(0, "Legs judged", built.pairs),
        Entry(1, "Passed", built.pairs - built.split_points),
        Entry(1, "Split points", built.split_points),
        *failed,
    ]


def _group(label: str, counts: Mapping[str, int]) -> list[Entry]:
    parts = [Entry(2, words(name), n) for name, n in counts.items()]
    return [Entry(1, label, sum(counts.values())), *parts]


def threshold_table(limits: Limits) -> tuple[list[str], list[tuple[str, list[tuple[str, bool]]]]]:
    """The metrics, and for each length bin its ranges and whether each is the pooled one."""
    metrics = list(dict.fromkeys(row.metric for row in limits.rows))
    rows = []
    for edge in (None, *limits.bins):
        found = [limits.find(metric, edge) for metric in metrics]
        cells = [
            (_range(row), bool(row and edge is not None and row.source == "pooled"))
            for row in found
        ]
        rows.append(
            ("All, or unknown" if edge is None else style.bin_label(edge, limits.bins), cells)
        )
    return [_LABELS.get(metric, words(metric)) for metric in metrics], rows


def _range(row: Threshold | None) -> str:
    lower, upper = (
        None
        if bound is None
        else style.short(float(f"{bound:.3g}") if abs(bound) < 100 else round(bound))
        for bound in ((row.lower, row.upper) if row else (None, None))
    )
    if lower and upper:
        return f"{lower} to {upper}"
    return f"≤ {upper}" if upper else f"≥ {lower}" if lower else "none"
