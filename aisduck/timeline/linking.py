"""Puts each report beside the one before it: of its vessel, then of its series, then of its ship.

The plain way sorts all reports each time. But most of them have the same neighbour each time. So
the fast way stores the first pairing, and describes series and ships as *stretches* of consecutive
reports. Only a stretch's first report needs a new neighbour.
"""

from collections.abc import Mapping
from typing import ClassVar

from aisduck.engine.space import Space

_Names = tuple[str, ...]
_SERIES, _SHIP = ("series",), ("mmsi", "ship_no")
# What the later steps read of the report before.
_OF_PLACE = ("ts", "lat", "lon", "sog", "delay_s")
_OF_SERIES = (*_OF_PLACE, "time_s", "told_east", "told_north", "stamp_s", "grain_m")
_OF_SHIP = (*_OF_PLACE, "east_m_s", "north_m_s", "is_derived")


class Linker:
    """The plain way."""

    # The inputs for a step that looks only for faults, or for silences and a ship's ends.
    notable: ClassVar[Mapping[str, str]] = {}

    def __init__(self, bucket: Space) -> None:
        self.bucket = bucket

    def by_vessel(self) -> None:
        """Make `fixes` from `echoes`."""
        self.bucket.table("timeline/1_reports/fixes")

    def by_series(self) -> None:
        """Make `series_legs` from `placed_runs`."""
        self.bucket.table("timeline/1_reports/series_legs")

    def define_motion(self) -> None:
        """Define `motion`, given `habits` and `derived`."""
        self.bucket.view("timeline/2_judge/motion")

    def by_ship(self) -> None:
        """Make `judged` and `ship_legs` from `verdicts`."""
        self.bucket.table("timeline/2_judge/judged")
        self.bucket.drop("series_legs")
        self.bucket.table("timeline/2_judge/ship_legs", has_spikes=False)

    def without_spikes(self) -> None:
        """Make `believed`, given the `spikes` among `ship_legs`."""
        if self.bucket.count("spikes"):
            self.bucket.table("timeline/2_judge/ship_legs", has_spikes=True)
        self.bucket.table("timeline/2_judge/believed")
        self.bucket.drop("fixes", "judged", "ship_legs")

    def define_paced(self) -> None:
        """Define `paced`, given `paces`."""
        self.bucket.view("timeline/3_stays/paced")

    def free(self) -> None:
        """Drop the large tables."""
        self.bucket.drop("believed")


class StretchLinker(Linker):
    """The fast way. Its SQL is in sql/plumbing/stretches/."""

    notable: ClassVar[Mapping[str, str]] = {
        name: f"notable_{name}"
        for name in ("series_legs", "motion", "ship_legs", "believed", "paced")
    }
    _has_false_zeros = False

    def by_vessel(self) -> None:
        self.bucket.table("plumbing/stretches/moving_fixes", name="fixes")

    def by_series(self) -> None:
        bucket = self.bucket
        self._has_false_zeros = bucket.count("false_zeros") > 0
        bucket.view("plumbing/stretches/run_stretches")
        bucket.view("plumbing/stretches/unsteady_fixes")
        self._part("run_stretches", "unsteady_fixes", "series_stretches")
        self._look_up("series", _SERIES)
        self._find_rims("series", "series_fixes", _SERIES, _OF_SERIES)
        bucket.view("plumbing/stretches/linked_series", name="series_legs")
        self._define_without("series_legs", "is_calm", "notable_series_legs")

    def define_motion(self) -> None:
        super().define_motion()
        self.bucket.view("timeline/2_judge/motion", self.notable, name="notable_motion")

    def by_ship(self) -> None:
        bucket = self.bucket
        bucket.table("plumbing/stretches/judged_stretches")
        bucket.view("plumbing/stretches/judged_fixes", name="judged")
        for name in ("kept_stretches", "ship_stretches"):
            bucket.view("method/baselines/survivors", {"rows": "judged_stretches"}, name=name)
        self._link_ships()
        self._define_without("ship_legs", "is_calm", "notable_ship_legs")

    def without_spikes(self) -> None:
        bucket = self.bucket
        if bucket.count("spikes"):
            left_out = f"select fix_no, true as is_left_out from {bucket.ref('spikes')}"
            bucket.define("view", "spiked_fixes", left_out)
            self._part("kept_stretches", "spiked_fixes", "ship_stretches")
            self._link_ships()
        bucket.view("timeline/2_judge/believed")
        self._define_without("ship_legs", "is_brief", "long_legs")
        bucket.table(
            "timeline/2_judge/believed", {"ship_legs": "long_legs"}, name="notable_believed"
        )

    def define_paced(self) -> None:
        super().define_paced()
        self.bucket.view("timeline/3_stays/paced", self.notable, name="notable_paced")

    def free(self) -> None:
        self.bucket.drop("fixes", "series_blocks", "series_rims", "judged_stretches")
        self.bucket.drop("ship_blocks", "ship_rims", "notable_believed")

    def _define_without(self, legs: str, flag: str, name: str) -> None:
        self.bucket.define("view", name, f"from {self.bucket.ref(legs)} where not {flag}")

    def _part(self, stretches: str, breaks: str, name: str) -> None:
        inputs = {"stretches": stretches, "breaks": breaks}
        self.bucket.view("plumbing/stretches/parted_stretches", inputs, name=name)

    def _link_ships(self) -> None:
        bucket = self.bucket
        self._look_up("ship", _SHIP)
        bucket.view("timeline/2_judge/motion", {"series_legs": "ship_fixes"}, name="ship_motion")
        self._find_rims("ship", "ship_motion", _SHIP, _OF_SHIP)
        bucket.view("plumbing/stretches/linked_ships", name="ship_legs")

    def _look_up(self, kind: str, keys: _Names) -> None:
        """Define `KIND_fixes`, the reports of `KIND_stretches`."""
        self.bucket.table(
            "plumbing/stretches/blocks",
            {"stretches": f"{kind}_stretches"},
            name=f"{kind}_blocks",
            keys=keys,
            shift=f"{kind}_shift",
        )
        self.bucket.view(
            "plumbing/stretches/stretch_legs",
            {"blocks": f"{kind}_blocks"},
            name=f"{kind}_fixes",
            has_false_zeros=self._has_false_zeros,
        )

    def _find_rims(self, kind: str, legs: str, keys: _Names, compared: _Names) -> None:
        inputs, name = {"legs": legs}, f"{kind}_rims"
        self.bucket.table(
            "plumbing/stretches/rims", inputs, name=name, keys=keys, compared=compared
        )


def linker(bucket: Space) -> Linker:
    """The way that suits this bucket."""
    return StretchLinker(bucket) if bucket.is_presorted else Linker(bucket)
