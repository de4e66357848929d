"""What a build is told to do."""

import json
import math
import shlex
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from aisduck.arguments import SECOND, number, numbers, shares, texts, utc, whole_number
from aisduck.errors import UsageError
from aisduck.wording.voice import arg, either, flag_of

METHODS = ("alpha", "continuity", "zhao", "guo", "none")
_DURATIONS = ("max_gap", "zhao_max_delay", "zhao_max_gap", "stop_duration", "stop_max_gap")


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value.isoformat() if isinstance(value, datetime) else str(value)


@dataclass(frozen=True)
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
    max_sog: float = 30.0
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
    stop_duration: float = 600.0
    stop_max_gap: float = 21600.0

    def __post_init__(self) -> None:
        self._normalise()
        for field in fields(self):
            value = getattr(self, field.name)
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
        if self.min_sog > self.max_sog:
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
            "length_bins": tuple(whole_number(edge, arg("length_bins")) for edge in bins),
            "bbox": None if self.bbox is None else numbers(self.bbox, arg("bbox")),
            "reject_if": texts(self.reject_if, arg("reject_if")),
        }
        for field in fields(self):
            value = getattr(self, field.name)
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

    def flags(self) -> list[str]:
        """The arguments of `aisduck run` that give these settings."""
        words = []
        for field in fields(self):
            value = getattr(self, field.name)
            if value != field.default:
                for each in value if field.name == "reject_if" else [value]:
                    words += [flag_of(field.name), _text(each)]
        return words

    def command(self, db: Path | None = None) -> str:
        """What the caller would write to build with these settings again."""
        words = ["aisduck", "run", *self.flags()]
        words += [] if db in (None, Path("ais.duckdb")) else ["--db", str(db)]
        return either("db.build(db.settings())", shlex.join(words))

    def to_json(self) -> str:
        """The settings as `runs.settings` holds them."""
        return json.dumps(asdict(self), default=datetime.isoformat)

    @classmethod
    def from_json(cls, text: str) -> Self:
        """The settings that `to_json` wrote."""
        return cls(**json.loads(text))
