"""What a build is told to do."""

import json
import math
import shlex
from collections.abc import Sequence
from dataclasses import InitVar, asdict, dataclass, fields
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from aisduck.arguments import SECOND, number, numbers, shares, texts, utc, whole_number
from aisduck.errors import UsageError
from aisduck.wording.voice import arg, either, flag_of

METHODS = ("alpha", "continuity", "zhao", "guo", "none")
_DURATIONS = ("max_gap", "zhao_max_delay", "zhao_max_gap", "stop_duration", "stop_max_gap")
_KNOWING = ("max_sog", "stop_duration", "stop_max_gap")


class _Default(float):
    """An option's value when it was not given. The same number, given, is a strict limit."""


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value.isoformat() if isinstance(value, datetime) else str(value)


@dataclass(frozen=True, eq=False)
class Settings:
    """The options of `aisduck run`, under the same names. Times with no zone are UTC."""

    method: str = "alpha"
    alpha: float = 0.05
    thresholds: str = "fit"
    length_bins: tuple[int, ...] = (0, 25, 50, 75, 100, 125, 150, 175, 200)
    bbox: tuple[float, float, float, float] | None = None
    start: datetime | None = None
    end: datetime | None = None
    min_sog: float = 1.0
    max_sog: float = _Default(30.0)
    min_points: int | None = None
    min_hull_area: float | None = None
    reject_if: tuple[str, ...] = ()
    max_gap: float | None = None
    zhao_max_delay: float = 5.0
    zhao_max_speed: float = 15.0
    zhao_max_gap: float = 600.0
    guo_max_turn_rate: float = 2.0
    guo_max_speed: float = 30.0
    stop_speed: float = 1.0
    stop_radius: float = 500.0
    stop_duration: float = _Default(600.0)
    stop_max_gap: float = _Default(21600.0)
    tracks_only: bool = False
    # Which of the options that know whether they were given, were not. For reading JSON back.
    not_given: InitVar[Sequence[str]] = ()

    def __post_init__(self, not_given: Sequence[str]) -> None:
        self._normalise()
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name in not_given and value == field.default:
                object.__setattr__(self, field.name, field.default)
            if isinstance(value, int | float) and not 0 <= value < math.inf:
                raise UsageError(f"{arg(field.name)} must be a number of 0 or more, not {value:g}.")
        if self.method not in METHODS:
            raise UsageError(f"There is no method {self.method!r}. Choose {', '.join(METHODS)}.")
        shares(self.alpha, arg("alpha"))
        if self.thresholds != "fit" and self.method != "alpha":
            raise UsageError(f"{arg('thresholds')} applies to method alpha, not to {self.method}.")
        if self.max_gap is not None and self.method != "continuity":
            raise UsageError(
                f"{arg('max_gap')} applies to method continuity, not to {self.method}."
            )
        if self.min_sog > (math.inf if self.sog_cap is None else self.max_sog):
            raise UsageError(
                f"{arg('min_sog')} is above {arg('max_sog')}, so no report could stay."
            )
        if self.start and self.end and self.start >= self.end:
            raise UsageError(f"{arg('start')} must come before {arg('end')}.")
        bins = self.length_bins
        if not bins or bins[0] != 0 or list(bins) != sorted(set(bins)) or bins[-1] > 10_000:
            raise UsageError(
                f"{arg('length_bins')} must rise from 0 in metres, such as 0,50,100,200."
            )
        if self.bbox:
            self._check_bbox(self.bbox)

    def _normalise(self) -> None:
        """Accept lists for tuples, numbers of any type, and times as text or with a zone."""
        bins = numbers(self.length_bins, arg("length_bins"))
        changes: dict[str, Any] = {
            "method": str(self.method),
            "thresholds": str(self.thresholds),
            "tracks_only": bool(self.tracks_only),
            "length_bins": tuple(whole_number(edge, arg("length_bins")) for edge in bins),
            "bbox": None if self.bbox is None else numbers(self.bbox, arg("bbox")),
            "reject_if": texts(self.reject_if, arg("reject_if")),
        }
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, _Default):
                continue
            if field.name in ("start", "end") and value is not None:
                changes[field.name] = utc(value, arg(field.name)) if str(value) else None
            elif field.type is float or (field.type == float | None and value is not None):
                unit = SECOND if field.name in _DURATIONS else None
                changes[field.name] = number(value, arg(field.name), unit)
            elif field.type == int | None and value is not None:
                changes[field.name] = whole_number(value, arg(field.name))
        for name, value in changes.items():
            object.__setattr__(self, name, value)

    @staticmethod
    def _check_bbox(bbox: tuple[float, ...]) -> None:
        if len(bbox) != 4:
            raise UsageError(f"{arg('bbox')} takes four numbers: west,south,east,north.")
        west, south, east, north = bbox
        if not (abs(west) <= 180 and abs(east) <= 180 and -90 <= south <= north <= 90):
            raise UsageError(
                f"{arg('bbox')} is west,south,east,north in degrees: longitudes within ±180, "
                "latitudes within ±90, and south not above north."
            )

    def is_given(self, name: str) -> bool:
        """Whether `max_sog`, `stop_duration` or `stop_max_gap` was given, with any value."""
        return not isinstance(getattr(self, name), _Default)

    @property
    def sog_cap(self) -> float | None:
        """The speed above which the filter leaves reports out. Method continuity needs none."""
        return self.max_sog if self.is_given("max_sog") or self.method != "continuity" else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Settings) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def flags(self) -> list[str]:
        """The arguments of `aisduck run` that give these settings."""
        return [word for words in self._words().values() for word in words]

    def flags_unlike(self, other: Self) -> list[str]:
        """Those of `flags` that the other settings have not got."""
        theirs = other._words()
        return [w for name, words in self._words().items() if words != theirs[name] for w in words]

    def _words(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for field in fields(self):
            value, words = getattr(self, field.name), found.setdefault(field.name, [])
            if value is True:
                words.append(flag_of(field.name))
            elif value != field.default or (field.name in _KNOWING and self.is_given(field.name)):
                for each in value if field.name == "reject_if" else [value]:
                    words += [flag_of(field.name), _text(each)]
        return found

    def command(self, db: Path | None = None) -> str:
        """What the caller would write to build with these settings again."""
        words = ["aisduck", "run", *self.flags()]
        words += [] if db in (None, Path("ais.duckdb")) else ["--db", str(db)]
        return either("db.build(db.settings())", shlex.join(words))

    def to_json(self) -> str:
        """The settings as `runs.settings` holds them."""
        not_given = [name for name in _KNOWING if not self.is_given(name)]
        return json.dumps(asdict(self) | {"not_given": not_given}, default=datetime.isoformat)

    @classmethod
    def from_json(cls, text: str) -> Self:
        """The settings that `to_json` wrote."""
        return cls(**{"not_given": _KNOWING} | json.loads(text))
