"""Runs each method on the planted copy, in scratch space, and scores its tracks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from aisduck.analysis.evaluate import faults
from aisduck.arguments import several, shares, whole_number
from aisduck.engine.arrays import fetch, lend
from aisduck.engine.connection import Connection, records, scalar
from aisduck.engine.scratch import scratch
from aisduck.engine.space import Space
from aisduck.errors import AisduckError, UsageError
from aisduck.pipeline.workshop import Workshop, workshop
from aisduck.reporter import Reporter
from aisduck.settings import METHODS, Settings
from aisduck.wording.notebook import Shown
from aisduck.wording.voice import arg

ALPHAS = (0.1, 0.05, 0.01, 0.001)
SAMPLE = 500_000
# Two reports further apart than this need not be in one track.
SOUND_GAP_S = 360
_FEWEST_REPORTS = 100
_FEW_PLANTED = 100


@dataclass(frozen=True)
class Score:
    """How one setting did. Shares are from 0 to 1."""

    method: str
    alpha: float | None
    sound_legs_cut: int
    sound_legs_cut_share: float
    planted_left: int
    planted_left_share: float
    false_legs: int
    false_legs_share: float
    mixed_tracks: int
    tracks: int
    median_points: float | None
    mean_length_nm: float | None

    @property
    def options(self) -> str:
        """The options of `aisduck run` that choose this setting."""
        return f"--method {self.method}" + (f" --alpha {self.alpha:g}" if self.alpha else "")


@dataclass(frozen=True)
class Evaluation(Shown):
    """What was planted, each setting's score, and the options of the best."""

    seed: int
    is_sample: bool
    vessels: int
    reports: int
    sound_legs: int
    moved_reports: int
    late_reports: int
    shared_mmsis: int
    gaps: int
    scores: list[Score]
    recommended: str


class _Opened(Protocol):
    """What is needed of a `Database`."""

    connection: Connection
    reporter: Reporter

    def settings(self) -> Settings: ...


def evaluate(
    database: _Opened,
    *,
    seed: int = 0,
    methods: Sequence[str] = METHODS,
    alphas: Sequence[float] = ALPHAS,
    sample: int = SAMPLE,
) -> Evaluation:
    """Score methods on planted faults. The stored data is only read.

    The reports are those that the last build's filters keep. Of a database with more than
    `sample` positions, vessels are drawn until they have about that many.
    """
    con, reporter = database.connection, database.reporter
    seed, sample = whole_number(seed, arg("seed")), whole_number(sample, arg("sample"))
    if not 0 <= seed < 2**63:
        raise UsageError(f"{arg('seed')} must be a whole number from 0 to 2^63 - 1.")
    if sample < _FEWEST_REPORTS:
        raise UsageError(f"{arg('sample')} must be {_FEWEST_REPORTS} or more.")
    stored = replace(database.settings(), thresholds="fit")
    trials = _trials(stored, several(methods), shares(alphas, arg("alphas", "--alpha")))
    # Reports are told apart by MMSI and time, so the copy keeps one at any instant, as alpha does.
    stored = replace(stored, method="alpha", max_gap=None)
    with scratch(con, stored) as top:
        reporter.progress("Planting faults", 0, None)
        is_sample, gaps = _plant(top, seed, sample)
        planted = records(con, top.sql("analysis/evaluate/planted_counts", faults=faults))[0]
        if not planted["sound_legs"]:
            raise AisduckError(
                f"No vessel has two clean reports within {SOUND_GAP_S} s of each other, "
                "so there is no sound leg to score a method on."
            )
        with workshop(con, _unfiltered(stored), positions=top.ref("planted_positions")) as shop:
            scores = []
            for done, settings in enumerate(trials):
                reporter.progress("Scoring methods", done, len(trials))
                scores.append(_score(top, shop, settings, planted))
            reporter.progress("Scoring methods", len(trials), len(trials))
    _tell_limits(reporter, is_sample, planted)
    best = min(
        scores, key=lambda s: s.sound_legs_cut_share + s.planted_left_share + s.false_legs_share
    )
    return Evaluation(
        seed=seed,
        is_sample=is_sample,
        gaps=gaps,
        scores=scores,
        recommended=best.options,
        **planted,
    )


def _unfiltered(stored: Settings) -> Settings:
    """The copy is filtered already. A fault must be left to the method, wherever it lands."""
    return replace(stored, bbox=None, start=None, end=None, min_sog=0.0, max_sog=1e12)


def _trials(stored: Settings, methods: Sequence[str], alphas: Sequence[float]) -> list[Settings]:
    trials = [
        replace(
            _unfiltered(stored),
            method=method,
            alpha=alpha,
            max_gap=stored.max_gap if method == "continuity" else None,
        )
        for method in dict.fromkeys(methods)
        for alpha in (dict.fromkeys(alphas) if method == "alpha" else [stored.alpha])
    ]
    if not trials:
        raise UsageError("Name at least one method to evaluate.")
    return trials


def _plant(top: Space, seed: int, sample: int) -> tuple[bool, int]:
    """Make `truth`, `sound_legs` and `planted_positions`. Returns is_sample and the gap count."""
    con = top.con
    top.table("analysis/evaluate/drawn_vessels", seed=seed, sample=sample)
    top.view("analysis/evaluate/drawn_positions")
    is_sample = bool(scalar(con, top.sql("analysis/evaluate/is_sample")))
    with workshop(con, top.settings, positions=top.ref("drawn_positions")) as shop:
        top.define("view", "legs", f"from {shop.ref('legs')}")
        clean = fetch(con, top.sql("analysis/evaluate/sample"))
    if len(clean["mmsi"]) < _FEWEST_REPORTS:
        raise AisduckError(
            f"Only {len(clean['mmsi'])} reports pass the filter, and evaluate needs "
            f"{_FEWEST_REPORTS}. " + (f"Raise {arg('sample')}." if is_sample else "Load more data.")
        )
    reports, gaps = faults.plant(clean, seed)
    with lend(con, "planted", reports):
        top.table("analysis/evaluate/truth")
    top.table("analysis/evaluate/sound_legs", faults=faults, max_gap_s=SOUND_GAP_S)
    top.view("analysis/evaluate/planted_positions")
    return is_sample, gaps


def _score(top: Space, shop: Workshop, settings: Settings, planted: dict[str, int]) -> Score:
    shop.split(settings, shop.fit(settings))
    top.define("view", "points", f"from {shop.ref('points')}")
    found = records(top.con, top.sql("analysis/evaluate/score", faults=faults))[0]
    legs = found.pop("legs")
    n_planted = planted["moved_reports"] + planted["late_reports"]
    return Score(
        method=settings.method,
        alpha=settings.alpha if settings.method == "alpha" else None,
        sound_legs_cut_share=found["sound_legs_cut"] / planted["sound_legs"],
        planted_left_share=found["planted_left"] / max(n_planted, 1),
        false_legs_share=found["false_legs"] / max(legs, 1),
        **found,
    )


def _tell_limits(reporter: Reporter, is_sample: bool, planted: dict[str, int]) -> None:
    if is_sample:
        reporter.note(
            f"The database is large, so this is a sample of {planted['vessels']:,} vessels. "
            f"{arg('sample')} sets its size."
        )
    if (n := planted["moved_reports"] + planted["late_reports"]) < _FEW_PLANTED:
        reporter.note(f"Warning: only {n} reports were planted. Try more than one {arg('seed')}.")
