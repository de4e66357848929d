"""What a database holds, and where every input line went."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from aisduck.settings import Settings
from aisduck.wording.notebook import Shown, counts_table, paragraph
from aisduck.wording.text import Count, cell, printable, some


@dataclass(frozen=True)
class Stored(Shown):
    """What has been loaded. `lines` is the sum of the four kinds of line and the rejects.

    `vessels` counts MMSIs with a position; `not_ships` of them are beacons, aids and the like.
    """

    files: int
    lines: int
    position_lines: int
    static_lines: int
    other_lines: int
    skipped_lines: int
    rejects: dict[str, int]
    positions: int
    vessels: int
    first_ts: datetime | None
    last_ts: datetime | None
    not_ships: int = 0

    def heading(self) -> str:
        """The files, the vessels and the period."""
        period = f", {cell(self.first_ts)} to {cell(self.last_ts)} UTC" if self.first_ts else ""
        others = f" and {some(self.not_ships, 'other transmitter')}" * bool(self.not_ships)
        vessels = some(self.vessels - self.not_ships, "vessel")
        return f"{some(self.files, 'file')}, {vessels}{others}{period}"

    def counts(self) -> list[Count]:
        """Every line, by kind."""
        return [
            Count("Lines read", self.lines),
            Count("  position reports", self.position_lines),
            Count("  static reports", self.static_lines),
            Count("  other AIS messages", self.other_lines),
            Count("  headers, other text", self.skipped_lines),
            Count("  rejected", sum(self.rejects.values()), self.rejects),
        ]


@dataclass(frozen=True)
class Timeline(Shown):
    """The last build's timeline. Its positions are `points` and those `left_out`."""

    points: int
    left_out: dict[str, int]
    periods: dict[str, int]
    shared_mmsis: int
    files_by_stamp_step_s: dict[int, int]
    files_with_stale_positions: int

    def counts(self) -> list[Count]:
        """Every position by the judge's verdict, the periods, and the traits of the sources."""
        counts = [
            Count("Timeline periods", sum(self.periods.values()), self.periods),
            Count("  reports believed", self.points),
            Count("  reports left out", sum(self.left_out.values()), self.left_out),
        ]
        if self.shared_mmsis:
            counts.append(
                Count("  shared MMSIs", self.shared_mmsis, "each ship has its own ship_no")
            )
        return counts

    def traits(self) -> list[str]:
        """What was learnt of the sources, in words."""
        found = [
            f"stamps rounded to {step_s // 60} min in {some(n, 'file')}"
            for step_s, n in self.files_by_stamp_step_s.items()
        ]
        if n := self.files_with_stale_positions:
            found.append(f"positions repeated under new stamps in {some(n, 'file')}")
        return [f"The timeline allows for {', and '.join(found)}."] if found else []


@dataclass(frozen=True)
class Answers(Shown):
    """How many answers of each kind the file holds. What was never asked for is None."""

    port_calls: int
    places: int
    busiest: dict[str, int]
    zone_visits: int | None
    gate_crossings: int | None
    encounters: dict[str, int] | None

    def counts(self) -> list[Count]:
        """Those that were asked for."""
        busiest = [f"{n:,} at {printable(name)}" for name, n in self.busiest.items()]
        where = f"at {some(self.places, 'place')}" + f": {', '.join(busiest[:2])}" * bool(busiest)
        counts = [Count("Port calls", self.port_calls, where)]
        passages = {"Zone visits": self.zone_visits, "Gate crossings": self.gate_crossings}
        counts += [Count(label, n) for label, n in passages.items() if n is not None]
        if self.encounters is not None:
            counts.append(Count("Encounters", sum(self.encounters.values()), self.encounters))
        return counts


@dataclass(frozen=True)
class Built(Shown):
    """The last build. positions = filtered + kept, and kept = dropped + track_points."""

    settings: Settings
    is_current: bool
    is_incremental: bool
    positions: int
    filtered: dict[str, int]
    kept: int
    pairs: int
    split_points: int
    split_points_by_test: dict[str, int]
    segments: int
    dropped: dict[str, int]
    rejoins: int | None
    track_points: int
    tracks: int
    rejected_tracks: dict[str, int]
    mean_length_nm: float | None
    median_points: float | None
    stops: int
    voyages: int
    timeline: Timeline | None = None
    answers: Answers | None = None
    fitted_run_id: int | None = None

    def counts(self) -> list[Count]:
        """Every position by outcome, and what was made of them."""
        counts = [
            Count("Positions", self.positions),
            Count("  filtered out", sum(self.filtered.values()), self.filtered),
            Count("  dropped by the method", sum(self.dropped.values()), self.dropped),
            Count("  in tracks", self.track_points),
            Count("Legs judged", self.pairs, self._how()),
            Count("  split points", self.split_points, self.split_points_by_test),
        ]
        if self.rejoins is not None:
            lone = self.dropped.get("lone_report", 0)
            less = f"less {lone:,} lone reports and {self.rejoins:,} rejoins:"
            counts.append(Count("Segments", self.segments, less))
        typical = ""
        if self.tracks:
            typical = f"mean {self.mean_length_nm:,.2f} nm, median {self.median_points:,g} reports"
        counts.append(Count("Tracks", self.tracks, typical))
        if rejected := self.rejected_tracks:
            counts.append(Count("  rejected by a rule", sum(rejected.values()), rejected))
        if self.settings.tracks_only:
            return counts
        counts += self.timeline.counts() if self.timeline else []
        between = f"with {some(self.voyages, 'voyage')} between them"
        counts.append(Count("Stops", self.stops, between))
        return counts + (self.answers.counts() if self.answers else [])

    def _how(self) -> str:
        settings = self.settings
        how = f"method {settings.method}"
        if settings.method == "alpha":
            source = "fitted" if settings.thresholds == "fit" else f"from {settings.thresholds}"
            source += f" in build {self.fitted_run_id}" * bool(self.fitted_run_id)
            how += f", α = {settings.alpha:g}, thresholds {source}"
        return how + "; only what the new data changes was rebuilt" * self.is_incremental


@dataclass(frozen=True)
class Summary:
    """What `run` and `info` print."""

    stored: Stored
    built: Built | None
    warnings: list[str]
    advice: list[str]

    def counts(self) -> list[Count]:
        """The lines of the summary."""
        return self.stored.counts() + (self.built.counts() if self.built else [])

    def _remarks(self) -> list[str]:
        return [f"Warning: {warning}" for warning in self.warnings] + self.advice

    def __str__(self) -> str:
        counts = "\n".join(map(str, self.counts()))
        return "\n\n".join([self.stored.heading(), counts, *self._remarks()])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        remarks = "".join(map(paragraph, self._remarks()))
        return paragraph(self.stored.heading()) + counts_table(self.counts()) + remarks
