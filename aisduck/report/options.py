"""What a report is asked to be."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from aisduck.analysis.filters.options import Filters
from aisduck.errors import UsageError
from aisduck.wording.voice import arg

_TILE_URL = re.compile(r"(https?://)((?:\{s\}\.)?[a-z0-9.-]+(?::\d+)?)/\S*", re.I | re.A)


@dataclass(frozen=True)
class ReportOptions:
    """The arguments of `aisduck report`, under the same names."""

    out: Path
    tiles: str | None = None
    tiles_credit: str | None = None
    title: str | None = None
    filters: Filters = field(default_factory=Filters)

    def __post_init__(self) -> None:
        if self.out.suffix.lower() not in (".html", ".htm"):
            raise UsageError(f"The report is a web page, so {self.out} must end in .html.")
        if self.tiles is None:
            if self.tiles_credit is not None:
                raise UsageError(f"{arg('tiles_credit')} needs {arg('tiles')}.")
            return
        fields = set(re.findall(r"\{(.*?)\}", self.tiles.replace("{-y}", "{y}")))
        if not _TILE_URL.fullmatch(self.tiles) or fields - {"s", "r"} != {"x", "y", "z"}:
            raise UsageError(
                f"{arg('tiles')} takes an address such as https://HOST/{{z}}/{{x}}/{{y}}.png, "
                f"not {self.tiles!r}."
            )

    @property
    def tile_origin(self) -> str:
        """The one place that the page may fetch from, as a content security policy names it."""
        found = _TILE_URL.fullmatch(self.tiles or "")
        return found[1] + found[2].replace("{s}", "*") if found else ""
