"""Which ships, time and area a figure, a report or an export is to hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from aisduck.answers.options import Bounds
from aisduck.arguments import as_typed, several, texts
from aisduck.errors import UsageError
from aisduck.wording.voice import arg


@dataclass(frozen=True)
class Filters(Bounds):
    """What is kept meets all of these. The period includes `start`, and not `end`."""

    mmsi: Sequence[int | str] = ()
    ship_type: Sequence[str] = ()
    start: datetime | None = None
    end: datetime | None = None
    bbox: tuple[float, float, float, float] | None = None
    where: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("mmsi", "ship_type"):
            value = getattr(self, name)
            if value is not None and not isinstance(value, tuple):
                object.__setattr__(self, name, _at_least_one(value, name))
        vessels = [part for vessel in several(self.mmsi or ()) for part in _parts(as_typed(vessel))]
        self._settle(mmsi=tuple(dict.fromkeys(vessels)), where=texts(self.where, arg("where")))

    @classmethod
    def given(cls, *, mmsi: Any = None, **others: Any) -> Self:
        """The filters of a caller's keywords, in which even `mmsi=()` is an empty list."""
        return cls(() if mmsi is None else _at_least_one(mmsi, "mmsi"), **others)

    def __bool__(self) -> bool:
        return any(vars(self).values())

    @property
    def names_ships(self) -> bool:
        """Whether `mmsi` or `ship_type` is given."""
        return bool(self.mmsi or self.ship_type)

    @property
    def has_period(self) -> bool:
        """Whether `start` or `end` is given."""
        return bool(self.start or self.end)

    def named(self) -> str:
        """The filters as the caller names them, and in words, for a message."""
        names = ", ".join(arg(name) for name, value in vars(self).items() if value)
        return f"{names} ({'; '.join(self.phrases())})"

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


def _at_least_one(values: Any, name: str) -> tuple[Any, ...]:
    """A list that a script found to be empty must not stand for all ships."""
    if found := several(values):
        return found
    raise UsageError(f"{arg(name)} is empty, so it chooses no ship. Leave it out for all ships.")


def _parts(text: str) -> list[str]:
    """Commas part numbers. A name may have one of its own."""
    parts = [part.strip() for part in text.split(",")]
    return parts if all(part.lstrip("-").isdigit() for part in parts) else [text]
