"""What an export is told to hold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from aisduck.analysis.filters.options import Filters
from aisduck.analysis.interpolate.resample import step_seconds
from aisduck.analysis.interpolate.spline import is_spline
from aisduck.answers.options import Grid
from aisduck.arguments import check_keywords, number
from aisduck.errors import UsageError
from aisduck.wording.voice import arg, given

# For each kind of row, the columns that identify one and that the file is sorted by.
_TIMELINE_KEYS: dict[str, tuple[str, ...]] = {
    "tracks": ("track_id",),
    "points": ("track_id", "ts"),
    "timeline": ("period_id",),
    "timeline_points": ("period_id", "ts", "lat", "lon"),
    "stops": ("stop_id",),
    "voyages": ("voyage_id",),
}
_ANSWER_KEYS = {
    "places": ("place_id",),
    "port_calls": ("call_id",),
    "routes": ("origin_place_id", "destination_place_id"),
    "zones": ("zone_id",),
    "zone_visits": ("zone_id", "entry_ts", "mmsi", "ship_no"),
    "gate_crossings": ("zone_id", "ts", "mmsi", "ship_no"),
    "encounters": ("start_ts", "mmsi", "ship_no", "other_mmsi", "other_ship_no", "kind"),
    "density": ("cell_y", "cell_x"),
    "vessels": ("mmsi",),
}
KEYS = _TIMELINE_KEYS | _ANSWER_KEYS
_FILTERS = ("mmsi", "ship_type", "start", "end", "bbox")
_GRID_OPTIONS = ("cell", "state")


def points_of(what: str) -> str:
    """The kind of row for the points of the tracks, or of the timeline."""
    kinds = {"tracks": "points", "timeline": "timeline_points"}
    if what not in (*kinds, *kinds.values()):
        raise UsageError(f"Cannot resample {what!r}. Choose tracks or timeline.")
    return kinds.get(what, what)


@dataclass(frozen=True)
class Selection:
    """The options of `aisduck export`."""

    what: str = "tracks"
    where: str | Sequence[str] = ()
    include_rejected: bool = False
    resample_s: float | None = None
    interpolation: str = "linear"
    simplify_m: float | None = None
    # The filters other than `where`, and the options of a density grid, as they were given.
    keywords: Mapping[str, Any] = field(default_factory=dict)
    # The method of `Database` that they were given to.
    method: str = "export"

    def __post_init__(self) -> None:
        if self.resample_s is not None:
            object.__setattr__(self, "resample_s", step_seconds(self.resample_s, arg("resample")))
        if self.simplify_m is not None:
            object.__setattr__(self, "simplify_m", number(self.simplify_m, arg("simplify")))
        if self.what not in KEYS:
            raise UsageError(f"Cannot export {self.what!r}. Choose {', '.join(KEYS)}.")
        self._check_keywords()
        if self.simplify_m is not None and self.is_of_answers:
            raise UsageError(f"{arg('simplify')} does not apply to {self.what}.")
        if self.resample_s is not None and self.what in ("stops", "voyages", *_ANSWER_KEYS):
            raise UsageError(
                f"{arg('resample')} applies to tracks, the timeline and their points, "
                f"not to {self.what}."
            )
        if is_spline(self.interpolation) and self.resample_s is None:
            raise UsageError(f"{arg('interpolation')} applies only with {arg('resample')}.")
        if self.simplify_m is not None:
            if not 0 <= self.simplify_m < math.inf:
                raise UsageError(
                    f"{arg('simplify')} takes metres, 0 or more, not {self.simplify_m:g}."
                )
            if self.what == "stops":
                raise UsageError(
                    f"{arg('simplify')} does not apply to stops, which are single points."
                )

    def _check_keywords(self) -> None:
        check_keywords(self.method, self.keywords, (*_FILTERS, "where", *_GRID_OPTIONS))
        filters, grid = self.filters, self.grid
        for name in _GRID_OPTIONS:
            if name in self.keywords and not grid:
                raise UsageError(f"{arg(name)} applies to density, not to {self.what}.")
        for name in _FILTERS:
            if self.what == "zones" and name != "bbox" and getattr(filters, name):
                raise UsageError(
                    f"{arg(name)} does not apply to zones, which have no ships and no time. "
                    f"For their traffic, give {given('what', 'zone_visits')} or gate_crossings."
                )

    def _given(self, names: Sequence[str]) -> dict[str, Any]:
        return {name: self.keywords[name] for name in names if name in self.keywords}

    @cached_property
    def filters(self) -> Filters:
        """All the filters, `where` among them."""
        return Filters.given(where=self.where, **self._given(_FILTERS))

    @property
    def conditions(self) -> list[str]:
        """`where`, as a list."""
        return list(self.filters.where)

    @property
    def grid(self) -> Grid | None:
        """The density grid, if that is what is wanted."""
        if self.what != "density":
            return None
        bounds = {name: getattr(self.filters, name) for name in _FILTERS if name != "mmsi"}
        return Grid(**bounds, **self._given(_GRID_OPTIONS))

    @property
    def is_of_answers(self) -> bool:
        """Whether the rows are vessels, or among those that rest on the timeline."""
        return self.what in _ANSWER_KEYS

    @property
    def is_of_shapes(self) -> bool:
        """Whether a row's geometry can be more than a point."""
        return self.is_of_lines or self.what in ("routes", "zones", "density")

    @property
    def is_of_tracks(self) -> bool:
        """Whether the rows are tracks, or their points."""
        return self.what in ("tracks", "points")

    @property
    def is_of_lines(self) -> bool:
        """Whether each row's geometry is a line, but for the stops of the timeline."""
        return self.what in ("tracks", "timeline", "voyages")

    @property
    def is_of_points(self) -> bool:
        """Whether the rows are reports, or the steps that stand in for them."""
        return self.what in ("points", "timeline_points")

    @property
    def items(self) -> str:
        """The table whose rows are chosen. Points are chosen with their track or period."""
        return {"points": "tracks", "timeline_points": "timeline"}.get(self.what, self.what)

    @property
    def reshapes(self) -> bool:
        """Whether the points differ from the stored ones."""
        return self.resample_s is not None or self.simplify_m is not None
