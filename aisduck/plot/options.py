"""What a figure is asked to show."""

from dataclasses import dataclass, fields
from datetime import datetime

from aisduck.arguments import native, number, several, shares
from aisduck.errors import UsageError
from aisduck.settings import Settings
from aisduck.wording.voice import arg, call

# Each kind, and the options that apply to it besides `title` and `dpi`.
KINDS = {
    "tracks": ("by", "raw", "bbox"),
    "density": ("by", "bbox"),
    "thresholds": (),
    "speed": (),
    "smoothness": ("linear",),
    "vessel": ("vessel", "alpha", "method", "start", "end", "bbox"),
    "traffic": (),
}
_BY = {"tracks": ("category", "length", "track"), "density": ("category",)}


@dataclass(frozen=True)
class PlotOptions:
    """The arguments of `aisduck plot`, under the same names."""

    kind: str
    by: str | None = None
    raw: bool = False
    bbox: tuple[float, float, float, float] | None = None
    linear: bool = False
    vessel: int | str | None = None
    alpha: tuple[float, ...] = ()
    method: tuple[str, ...] = ()
    start: datetime | None = None
    end: datetime | None = None
    title: str | None = None
    dpi: int = 200

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise UsageError(f"There is no figure {self.kind!r}. Choose {', '.join(KINDS)}.")
        self._check_as_settings()
        for field in fields(self):
            owners = [kind for kind, names in KINDS.items() if field.name in names]
            if owners and self.kind not in owners and getattr(self, field.name) != field.default:
                raise UsageError(
                    f"{arg(field.name)} applies to {', '.join(owners)}, not to {self.kind}."
                )
        if self.by is not None and self.by not in _BY[self.kind]:
            raise UsageError(
                f"{arg('by')} takes {', '.join(_BY[self.kind])} here, not {self.by!r}."
            )
        if self.kind == "vessel" and self.vessel is None:
            python = "plot('vessel', vessel=MMSI)"
            raise UsageError(
                f"Say which vessel: {call(python, 'plot vessel --vessel MMSI')}, or its name."
            )
        if not 30 <= self.dpi <= 600:
            raise UsageError(f"{arg('dpi')} must lie between 30 and 600, not {self.dpi:g}.")

    def _check_as_settings(self) -> None:
        """These options mean what they mean to a build, so a build's checks serve."""
        checked = Settings(bbox=self.bbox, start=self.start, end=self.end)
        for name in ("bbox", "start", "end"):
            object.__setattr__(self, name, getattr(checked, name))
        plain = {
            "alpha": tuple(dict.fromkeys(shares(self.alpha, arg("alpha")))),
            "method": tuple(dict.fromkeys(several(self.method))),
            "vessel": native(self.vessel),
            "dpi": number(self.dpi, arg("dpi")),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)
        for method in self.method:
            Settings(method=method)
        if self.bbox:
            west, south, east, north = self.bbox
            if west == east or west - east == 360 or south == north:
                raise UsageError(f"{arg('bbox')} has no area. It is west,south,east,north.")
