"""What a search for encounters, and a density grid, are told to do."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any, Self

from aisduck.arguments import SECOND, number, several
from aisduck.errors import UsageError
from aisduck.settings import Settings
from aisduck.wording.voice import arg

KINDS = ("close_approach", "rendezvous")
STATES = ("under_way", "stopped", "unheard")
MARGIN_M = 50.0
_CATEGORIES = "CARGO TANKER PASSENGER FISHING TUGTOW PLEASURE SAILING HSC MILITARY WIG OTHER"
# What the report and the figures call those whose names are not plain.
_LABELS = {
    "high-speed craft": "HSC",
    "tug or tow": "TUGTOW",
    "tug": "TUGTOW",
    "wing in ground": "WIG",
    "unknown type": "NOTAVAILABLE",
    "unknown": "NOTAVAILABLE",
}
_MOST_METRES = 1e6


def _choices(values: Any, name: str, known: Sequence[str]) -> tuple[str, ...]:
    """One word or several, also as a list with commas, each of which must be known."""
    spelt = {word.lower(): word for word in known}
    words = [word.strip() for value in several(values) for word in str(value).split(",")]
    for word in words:
        if word.lower().replace("-", "_") not in spelt:
            named = [each for each in known if not each.isdigit()]
            codes = ", or a code such as 70" * (len(named) < len(known))
            raise UsageError(f"{arg(name)} takes {', '.join(named)}{codes}; not {word!r}.")
    return tuple(dict.fromkeys(spelt[word.lower().replace("-", "_")] for word in words))


def ship_types(values: Any) -> tuple[str, ...]:
    """Categories as `vessels` spells them, and AIS codes as text."""
    known = [*_CATEGORIES.split(), "NOTAVAILABLE", *map(str, range(1, 1100))]
    words = [word.strip() for value in several(values) for word in str(value).split(",")]
    return _choices([_LABELS.get(word.lower(), word) for word in words], "ship_type", known)


@dataclass(frozen=True)
class EncounterRules:
    """The options of `aisduck encounters`, in metres, seconds, knots and degrees."""

    kind: Sequence[str] = KINDS
    distance: float = 926.0
    max_gap: float = 900.0
    pause: float = 120.0
    head_on_angle: float = 5.0
    overtaking_angle: float = 112.5
    rendezvous_distance: float = 500.0
    rendezvous_duration: float = 7200.0
    rendezvous_speed: float = 2.0
    rendezvous_max_gap: float = 5400.0
    rendezvous_pause: float = 600.0
    port_distance: float = 10000.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", _choices(self.kind, "kind", KINDS) or KINDS)
        for name in (field.name for field in fields(self)[1:]):
            unit = SECOND if name.endswith(("gap", "pause", "duration")) else None
            value = number(getattr(self, name), arg(name), unit)
            most = _MOST_METRES if name.endswith("distance") else 180 if "angle" in name else 1e9
            if not 0 <= value <= most:
                raise UsageError(f"{arg(name)} must lie from 0 to {most:,.0f}, not {value:g}.")
            kind = "rendezvous" if name.startswith(("rendezvous", "port")) else "close_approach"
            if kind not in self.kind and value != getattr(EncounterRules, name):
                raise UsageError(f"{arg(name)} applies to {kind}, which is not looked for.")
            object.__setattr__(self, name, value)

    def to_json(self) -> str:
        """The rules as the file keeps them."""
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> Self:
        """The rules that `to_json` wrote."""
        return cls(**json.loads(text))


class Bounds:
    """The ship types, the period and the box, for a frozen dataclass with these fields."""

    ship_type: Sequence[str]
    start: datetime | None
    end: datetime | None
    bbox: tuple[float, float, float, float] | None

    def _settle(self, **changes: object) -> None:
        """Check these fields and give them their plain forms, and make the other changes."""
        # They mean what they mean to a build, so a build's checks serve.
        checked = Settings(start=self.start, end=self.end, bbox=self.bbox)
        changes |= {name: getattr(checked, name) for name in ("start", "end", "bbox")}
        changes["ship_type"] = ship_types(() if self.ship_type is None else self.ship_type)
        for name, value in changes.items():
            object.__setattr__(self, name, value)
        if box := self.unrolled_bbox:
            west, south, east, north = box
            if west == east or south == north:
                raise UsageError(f"{arg('bbox')} has no area. It is west,south,east,north.")

    @property
    def unrolled_bbox(self) -> tuple[float, float, float, float] | None:
        """`bbox`, with its east beyond 180° if it reaches across."""
        if self.bbox is None:
            return None
        west, south, east, north = self.bbox
        return west, south, east + 360 * (east < west), north


@dataclass(frozen=True)
class Grid(Bounds):
    """The size of a density grid's cells in metres, and which time it counts."""

    cell: float = 1000.0
    state: Sequence[str] = ()
    ship_type: Sequence[str] = ()
    start: datetime | None = None
    end: datetime | None = None
    bbox: tuple[float, float, float, float] | None = None

    def __post_init__(self) -> None:
        states = _choices(self.state, "state", STATES) or STATES[:2]
        self._settle(cell=number(self.cell, arg("cell")), state=states)
        if not 1 <= self.cell <= _MOST_METRES:
            raise UsageError(f"{arg('cell')} takes metres, from 1 to 1,000,000, not {self.cell:g}.")
