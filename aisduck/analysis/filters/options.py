"""Which ships, time and area a figure, a report or an export is to hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from aisduck.answers.options import ship_types
from aisduck.arguments import as_typed, several, texts
from aisduck.errors import UsageError
from aisduck.settings import Settings
from aisduck.wording.voice import arg


@dataclass(frozen=True)
class Filters:
    """What is kept meets all of these. The period includes `start`, and not `end`."""

    mmsi: Sequence[int | str] = ()
    ship_type: Sequence[str] = ()
    start: datetime | None = None
    end: datetime | None = None
    bbox: tuple[float, float, float, float] | None = None
    where: Sequence[str] = ()

    def __post_init__(self) -> None:
        # These mean what they mean to a build, so a build's checks serve.
        bounds = Settings(start=self.start, end=self.end, bbox=self.bbox)
        vessels = () if self.mmsi is None else several(self.mmsi)
        changes = {
            "mmsi": tuple(dict.fromkeys(map(as_typed, vessels))),
            "ship_type": ship_types(() if self.ship_type is None else self.ship_type),
            "where": texts(self.where, arg("where")),
            **{name: getattr(bounds, name) for name in ("start", "end", "bbox")},
        }
        for name, value in changes.items():
            object.__setattr__(self, name, value)
        if box := self.unrolled_bbox:
            west, south, east, north = box
            if west == east or south == north:
                raise UsageError(f"{arg('bbox')} has no area. It is west,south,east,north.")

    def __bool__(self) -> bool:
        return any(vars(self).values())

    @property
    def unrolled_bbox(self) -> tuple[float, float, float, float] | None:
        """`bbox`, with its east beyond 180° if it reaches across."""
        if self.bbox is None:
            return None
        west, south, east, north = self.bbox
        return west, south, east + 360 * (east < west), north

    def phrases(self) -> list[str]:
        """The filters in words, for a caption."""
        found = []
        if self.mmsi:
            listed = ", ".join(map(str, self.mmsi))
            found.append(f"vessel {listed}" if len(self.mmsi) <= 5 else f"{len(self.mmsi)} vessels")
        if self.ship_type:
            found.append(f"ship type {', '.join(self.ship_type).lower()}")
        for word, time in (("from", self.start), ("before", self.end)):
            if time:
                found.append(f"{word} {time.isoformat(' ').removesuffix(':00')} UTC")
        if self.bbox:
            found.append(f"inside {','.join(f'{side:.8g}' for side in self.bbox)}")
        return found + [f"where {condition}" for condition in self.where]
