"""The thresholds that `aisduck thresholds` shows: those in use, or fitted afresh."""

from collections.abc import Sequence
from dataclasses import replace

from aisduck.arguments import several
from aisduck.engine.connection import Connection
from aisduck.pipeline.runs import last_run
from aisduck.pipeline.upgrade import warn_if_outdated
from aisduck.pipeline.workshop import workshop
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.fit import MIN_PAIRS
from aisduck.thresholds.limits import Limits, Threshold


def trial_settings(con: Connection) -> Settings:
    """The last build's filters, α and length bins, for the α-method with fitted thresholds."""
    run = last_run(con)
    settings = run.settings if run else Settings()
    return replace(settings, method="alpha", thresholds="fit", max_gap=None)


def look_up(
    con: Connection, alphas: Sequence[float], length_bins: Sequence[int] | None, reporter: Reporter
) -> list[Threshold]:
    """The last build's thresholds. With α values or bins, or before any build, a new fit."""
    if not alphas and length_bins is None and last_run(con):
        warn_if_outdated(con, reporter)
        return list(Limits.stored(con).rows)
    base = trial_settings(con)
    if length_bins is not None:
        base = replace(base, length_bins=several(length_bins))
    trials = [replace(base, alpha=alpha) for alpha in dict.fromkeys(alphas or [base.alpha])]
    with workshop(con, base, reporter) as shop:
        rows = [row for settings in trials for row in shop.fit(settings).rows]
    if (n_pairs := rows[0].n_pairs or 0) < MIN_PAIRS:
        reporter.note(f"Warning: the thresholds rest on only {n_pairs} pairs of reports.")
    return rows
