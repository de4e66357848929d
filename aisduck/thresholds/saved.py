"""Thresholds that are not fitted: the paper's, or a user's file."""

import csv
import math
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from aisduck.engine.atomic import replacing
from aisduck.engine.store.held import is_held_database
from aisduck.errors import AisduckError, UsageError
from aisduck.settings import Settings
from aisduck.thresholds.limits import TESTS, TWO_SIDED, Limits, Threshold
from aisduck.thresholds.sheet import Row, number, read_rows
from aisduck.wording.voice import arg, call, given

PAPER_CREDIT = "Paulig & Okhrin (2024), doi:10.1016/j.oceaneng.2024.119092"

_REQUIRED = ("alpha", "length_bin_m", "metric", "lower", "upper")
_BLANKS = ("", "-", "na", "n/a", "null", "none")
_MAX_BYTES = 8 << 20
_MAX_LENGTH_M = 10_000


def read_limits(settings: Settings) -> Limits:
    """The thresholds that `settings.thresholds` names: `paper`, or the path of a CSV file.

    A file with a single α stands in for the default α. The rows say which α they are for.
    """
    saved = read_saved(settings.thresholds)
    if len(saved) == 1 and settings.alpha == Settings().alpha:
        return next(iter(saved.values()))
    return choose(saved, [settings.alpha], settings.thresholds, "alpha")[0]


def choose(
    saved: dict[float, Limits], alphas: Sequence[float], source: str, name: str = "alphas"
) -> list[Limits]:
    """The thresholds for exactly these α values, which the argument `name` gave."""
    for alpha in alphas:
        if alpha not in saved:
            raise UsageError(
                f"{'The paper' if source == 'paper' else source} has no thresholds for "
                f"α = {alpha:g}. Give {arg(name, '--alpha')} one of: "
                f"{', '.join(f'{a:g}' for a in saved)}."
            )
    return [saved[alpha] for alpha in alphas]


def read_saved(source: str) -> dict[float, Limits]:
    """All that `paper` or a file holds, by falling α."""
    rows = read_rows(_content(source), source, _REQUIRED)
    if not rows:
        raise AisduckError(f"{source} has a header but no thresholds.")
    # Every α is a fraction, so it shows how the file writes decimals.
    decimal_mark = "," if "," in rows[0].cells["alpha"] else "."
    lines: dict[tuple[float | None, int | None, str], int] = {}
    by_alpha: dict[float, list[Threshold]] = {}
    for row in rows:
        try:
            found = _threshold(row, decimal_mark, "paper" if source == "paper" else "file")
            first = lines.setdefault(found[:3], row.line)
            if first != row.line:
                raise ValueError(f"{_place(*found[:3])} is on line {first} too. Keep one")
        except ValueError as error:
            raise AisduckError(f"{source}, line {row.line}: {error}.") from None
        by_alpha.setdefault(found.alpha or 0.0, []).append(found)
    return {alpha: _whole(by_alpha[alpha], source) for alpha in sorted(by_alpha, reverse=True)}


def write_saved(rows: Sequence[Threshold], path: str | Path) -> None:
    """Save thresholds with every digit, so that they read back to the same tracks."""
    if not rows or rows[0].alpha is None:
        raise UsageError(
            "Only method alpha reads saved thresholds, and the last build used another. "
            f"To fit and save some, add {given('alphas', 0.05, '--alpha')}."
        )
    if all(row.upper is None for row in rows):
        raise AisduckError("There are no thresholds to save: no vessel has two clean reports.")
    if Path(path).suffix.lower() not in (".csv", ".txt", ""):
        raise UsageError(f"Thresholds are saved as CSV. Name the file {Path(path).stem}.csv.")
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Threshold._fields, *rows])


def _content(source: str) -> bytes:
    if source == "paper":
        return (files("aisduck.thresholds") / "paper.csv").read_bytes()
    if is_held_database(Path(source).expanduser()):
        raise UsageError(
            f"{arg('thresholds')} takes fit, paper or a CSV file. {source} is a database."
        )
    try:
        with Path(source).expanduser().open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise UsageError(
            f"{arg('thresholds')} takes fit, paper or a CSV file. Cannot read {source}: "
            f"{error.strerror}. "
            f"{call('thresholds(save=...)', 'thresholds -o FILE.csv')} saves those of the last "
            "build."
        ) from error
    if len(data) > _MAX_BYTES:
        raise AisduckError(f"{source} is too large to be a file of thresholds.")
    return data


def _threshold(row: Row, decimal_mark: str, source: str) -> Threshold:
    def value(column: str, *blanks: str) -> float | None:
        text = row.cells[column]
        if text.lower() in (*_BLANKS, *blanks):
            return None
        try:
            if column == "alpha" and text.endswith("%"):
                return round(number(text[:-1].strip(), decimal_mark) / 100, 12)
            return number(text, decimal_mark)
        except ValueError as error:
            raise ValueError(f"{column} {text!r} {error}") from None

    alpha, edge = value("alpha"), value("length_bin_m", "pooled", "all")
    if alpha is None or not 0 < alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, not {row.cells['alpha']!r}")
    if edge is not None and not (edge.is_integer() and 0 <= edge <= _MAX_LENGTH_M):
        raise ValueError(f"length_bin_m must be whole metres up to {_MAX_LENGTH_M}, not {edge:g}")
    metric = row.cells["metric"].lower()
    if metric not in TESTS.values():
        raise ValueError(f"there is no metric {metric!r}. Choose {', '.join(TESTS.values())}")
    lower, upper = value("lower", "-inf"), value("upper", "inf")
    if lower is not None and lower > (math.inf if upper is None else upper):
        raise ValueError(f"lower {lower:g} is above upper {upper:g}")
    if metric not in TWO_SIDED and upper is not None and upper < 0:
        raise ValueError(f"{metric} is never negative, so upper {upper:g} would cut every leg")
    # The count only informs, so one that a spreadsheet has reformatted is let go.
    count = row.cells.get("n_pairs", "")
    n_pairs = int(count) if count.isdecimal() and len(count) < 19 else None
    length_bin_m = None if edge is None else int(edge)
    return Threshold(alpha, length_bin_m, metric, lower, upper, n_pairs, source)


def _whole(rows: list[Threshold], source: str) -> Limits:
    """One α's rows in the order of a fit, if each bin that they name has all five metrics."""
    found = {(row.length_bin_m, row.metric): row for row in rows}
    keys = [(edge, name) for edge in (None, *Limits(tuple(rows)).bins) for name in TESTS.values()]
    if missing := [key for key in keys if key not in found]:
        more = f", and {len(missing) - 1} more rows are missing" if len(missing) > 1 else ""
        raise AisduckError(
            f"{source} has no row for {_place(rows[0].alpha, *missing[0])}{more}. "
            "To switch a test off, keep its row and leave lower and upper empty."
        )
    return Limits(tuple(found[key] for key in keys))


def _place(alpha: float | None, edge: int | None, metric: str) -> str:
    where = "the pooled bin (empty length_bin_m)" if edge is None else f"length bin {edge}"
    return f"{metric} in {where} at α = {alpha:g}"
