"""What a figure is asked to show."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime

from aisduck.analysis.filters.options import Filters
from aisduck.arguments import native, number, several, shares
from aisduck.errors import UsageError
from aisduck.settings import Settings
from aisduck.wording.voice import arg, call

# Each kind, and the options that apply to it besides `title`, `dpi` and the filters.
KINDS = {
    "tracks": ("by", "raw"),
    "density": ("by",),
    "thresholds": (),
    "speed": (),
    "smoothness": ("linear",),
    "vessel": ("vessel", "alpha", "method"),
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
    mmsi: Sequence[int | str] | None = None
    ship_type: Sequence[str] = ()
    where: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise UsageError(f"There is no figure {self.kind!r}. Choose {', '.join(KINDS)}.")
        self._make_plain()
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
        if self.kind == "vessel" and self.vessel is None and self.mmsi:
            if len(self.mmsi) > 1:
                raise UsageError(f"This figure shows one vessel, but {arg('mmsi')} has several.")
            object.__setattr__(self, "vessel", self.mmsi[0])
            object.__setattr__(self, "mmsi", None)
        if self.kind == "vessel" and self.vessel is None:
            python = "plot('vessel', vessel=MMSI)"
            raise UsageError(
                f"Say which vessel: {call(python, 'plot vessel --vessel MMSI')}, or its name."
            )
        if not 30 <= self.dpi <= 600:
            raise UsageError(f"{arg('dpi')} must lie between 30 and 600, not {self.dpi:g}.")

    @property
    def filters(self) -> Filters:
        """The filters, with which the scene is to be opened."""
        return Filters.given(**{field.name: getattr(self, field.name) for field in fields(Filters)})

    def _make_plain(self) -> None:
        filters = self.filters
        plain = vars(filters) | {
            "mmsi": filters.mmsi or None,
            "alpha": tuple(dict.fromkeys(shares(self.alpha, arg("alpha")))),
            "method": tuple(dict.fromkeys(several(self.method))),
            "vessel": native(self.vessel),
            "dpi": number(self.dpi, arg("dpi")),
        }
        for name, value in plain.items():
            object.__setattr__(self, name, value)
        for method in self.method:
            Settings(method=method)
