"""Exact quantiles over all buckets, by length bin and pooled.

Each bucket counts its values in cells, the counts are added up, and further passes look inside
the few cells that hold a wanted rank. That gives the numbers of `quantile_cont`, which would hold
every value in memory.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aisduck.engine.fleet import Fleet
from aisduck.engine.space import Space

Counts = dict[str, NDArray[Any]]

# Powers of two, so that each cell lies inside one cell of the pass before.
_SCALES = (2.0**12, 2.0**24, 2.0**36)
# A cell with no more values than this is listed value by value.
_LISTABLE = 50_000


class Quantiles(NamedTuple):
    """The wanted quantiles of one metric in one bin, and the number of values behind them."""

    n: int
    values: list[float]


Found = dict[tuple[int | None, str], Quantiles]


def quantiles(
    fleet: Fleet,
    table: str,
    wanted: Mapping[str, Sequence[float]],
    max_gap_s: float | None = None,
) -> Found:
    """Quantiles of the columns of each bucket's `table`, keyed by (length bin or None, column).

    With `max_gap_s`, only rows whose `gap_s` is at most that count. A key with no values is absent.
    """
    shares = {name: list(values) for name, values in wanted.items()}
    return {
        key: Quantiles(n, [rounded(value) for value in values])
        for key, (n, values) in _by_counting(fleet, table, shares, max_gap_s).items()
    }


def rounded(bound: float) -> float:
    """With as many decimals as the metrics have, so that a value on a bound equals it."""
    return round(bound, 9) + 0.0


@dataclass
class _Search:
    """The hunt for the value of one rank."""

    length_bin_m: int | None
    rank: int  # among the values in `cell`, from 0
    cell: float = 0.0
    n_in_cell: int = 0
    value: float | None = None

    def narrow(self, counts: Counts) -> None:
        """Step into the finer cell that holds the rank. `counts` is in cell order."""
        mine = counts["parent"] == self.cell
        if self.length_bin_m is not None:
            mine &= counts["length_bin_m"] == self.length_bin_m
        cells, n = counts["cell"][mine], counts["n"][mine]
        self.cell = float(cells[np.searchsorted(np.cumsum(n), self.rank, side="right")])
        self.rank -= int(n[cells < self.cell].sum())
        inside = cells == self.cell
        self.n_in_cell = int(n[inside].sum())
        least = counts["least_value"][mine][inside].min()
        if least == counts["greatest_value"][mine][inside].max():
            self.value = float(least)


def _by_counting(
    fleet: Fleet, table: str, wanted: dict[str, list[float]], max_gap_s: float | None
) -> Found:
    def count(passes: dict[str, dict[str, Any]]) -> dict[str, Counts]:
        task = partial(_count, table=table, passes=passes, max_gap_s=max_gap_s)
        return fleet.each("Fitting thresholds", task, merge=_merge)[0]

    counted = count({n: {"parents": [], "parent_scale": 0.0, "scale": _SCALES[0]} for n in wanted})
    totals = {(edge, name): n for name in wanted for edge, n in _totals(counted[name]).items()}
    searches = {
        (edge, name, rank): _Search(edge, rank)
        for (edge, name), n in totals.items()
        for share in wanted[name]
        for rank in (math.floor((n - 1) * share), math.ceil((n - 1) * share))
    }
    for level, scale in enumerate((*_SCALES, None)):
        unsettled: dict[str, list[_Search]] = {}
        for (_, name, _), search in searches.items():
            if search.value is None:
                search.narrow(counted[name])
            if search.value is None:
                unsettled.setdefault(name, []).append(search)
        if not unsettled:
            break
        finer = _SCALES[level + 1] if level + 1 < len(_SCALES) else None
        counted = count(
            {
                name: {
                    "parents": sorted({search.cell for search in group}),
                    "parent_scale": scale,
                    "scale": finer if max(s.n_in_cell for s in group) > _LISTABLE else None,
                }
                for name, group in unsettled.items()
            }
        )

    def interpolated(edge: int | None, name: str, place: float) -> float:
        below = searches[edge, name, math.floor(place)].value
        above = searches[edge, name, math.ceil(place)].value
        assert below is not None and above is not None
        # The same arithmetic as quantile_cont, so that the last digit agrees.
        weight = place - math.floor(place)
        return below * (1.0 - weight) + above * weight

    return {
        (edge, name): Quantiles(n, [interpolated(edge, name, (n - 1) * q) for q in wanted[name]])
        for (edge, name), n in totals.items()
    }


def _count(
    bucket: Space, table: str, passes: dict[str, dict[str, Any]], max_gap_s: float | None
) -> dict[str, Counts]:
    counted = {}
    for name, cells in passes.items():
        query = bucket.sql(
            "plumbing/quantiles/value_counts",
            {"values": table},
            name=name,
            max_gap_s=max_gap_s,
            **cells,
        )
        columns = bucket.con.execute(query).fetchnumpy()
        counted[name] = {key: np.asarray(column) for key, column in columns.items()}
    return counted


def _merge(parts: list[dict[str, Counts]]) -> dict[str, Counts]:
    return {name: _merged([part[name] for part in parts]) for name in parts[0]}


def _merged(parts: list[Counts]) -> Counts:
    """The buckets' counts added up, with one row per cell and bin, in that order."""
    rows = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    if not len(rows["n"]):
        return rows
    order = np.lexsort((rows["length_bin_m"], rows["cell"]))
    rows = {key: column[order] for key, column in rows.items()}
    differs = (np.diff(rows["cell"]) != 0) | (np.diff(rows["length_bin_m"]) != 0)
    firsts = np.flatnonzero(np.concatenate([[True], differs]))
    return {key: column[firsts] for key, column in rows.items()} | {
        "n": np.add.reduceat(rows["n"], firsts),
        "least_value": np.minimum.reduceat(rows["least_value"], firsts),
        "greatest_value": np.maximum.reduceat(rows["greatest_value"], firsts),
    }


def _totals(counts: Counts) -> dict[int | None, int]:
    """The number of values in each bin of known length, and pooled."""
    bins, n = counts["length_bin_m"], counts["n"]
    totals: dict[int | None, int] = {
        int(edge): int(n[bins == edge].sum()) for edge in np.unique(bins) if edge >= 0
    }
    return totals | {None: int(n.sum())} if len(n) else {}
