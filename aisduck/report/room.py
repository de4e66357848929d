"""How much the page may hold."""

from dataclasses import dataclass, fields
from typing import Self


@dataclass(frozen=True)
class Room:
    """About how many of each thing. Where the method's tracks are a side layer, they get less."""

    reports: int = 2_000_000
    lines: int = 50_000
    vertices: int = 320_000
    rows: int = 25_000
    dropped: int = 10_000
    outline: int = 40_000

    def scaled(self, share: float) -> Self:
        """Room for this share of everything."""
        return type(self)(*(max(int(getattr(self, f.name) * share), 1) for f in fields(self)))
