"""A set of thresholds, as the `thresholds` table holds it."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from aisduck.engine.connection import Connection
from aisduck.engine.templates import values_query

# The α-method's five tests, and the metric that each limits.
TESTS = {
    "gap": "gap_s",
    "distance": "distance_nm",
    "speed_change": "speed_change_kn",
    "turn_rate": "turn_rate_deg_s",
    "speed_deviation": "speed_deviation_kn",
}
TWO_SIDED = ("turn_rate_deg_s", "speed_deviation_kn")
_TYPES = ("double", "integer", "varchar", "double", "double", "bigint", "varchar")


class Threshold(NamedTuple):
    """The allowed range of one metric in one length bin (None: pooled)."""

    alpha: float | None
    length_bin_m: int | None
    metric: str
    lower: float | None
    upper: float | None
    n_pairs: int | None
    source: str


@dataclass(frozen=True)
class Limits:
    """Thresholds by length bin and metric. A bin with no row uses the pooled one."""

    rows: tuple[Threshold, ...] = ()

    @classmethod
    def stored(cls, con: Connection) -> Self:
        """Those of the last build."""
        rows = con.execute(f"select {', '.join(Threshold._fields)} from main.thresholds")
        return cls(tuple(Threshold(*row) for row in rows.fetchall()))

    @property
    def query(self) -> str:
        """The query that gives the rows."""
        return values_query(dict(zip(Threshold._fields, _TYPES, strict=True)), self.rows)

    @property
    def bins(self) -> list[int]:
        """The lower edges of the length bins."""
        return sorted({row.length_bin_m for row in self.rows if row.length_bin_m is not None})

    def find(self, metric: str, length_bin_m: int | None) -> Threshold | None:
        """The row that applies to a vessel in that bin."""
        by_bin = {row.length_bin_m: row for row in self.rows if row.metric == metric}
        return by_bin.get(length_bin_m, by_bin.get(None))

    def uppers(self, metric: str) -> list[float | None]:
        """The metric's upper bounds: the pooled one, then one for each of `bins`."""
        found = [self.find(metric, edge) for edge in (None, *self.bins)]
        return [row.upper if row else None for row in found]
