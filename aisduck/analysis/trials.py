"""Tries several methods or thresholds on the stored positions, and stores nothing."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import NamedTuple, TypeVar

from aisduck.engine.connection import Connection
from aisduck.engine.scratch import stored
from aisduck.methods import method_named
from aisduck.pipeline.runs import is_current, last_run
from aisduck.pipeline.workshop import Workshop, workshop
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits

T = TypeVar("T")


class Trial(NamedTuple):
    """Settings with their thresholds. Without any, they are fitted to the whole database."""

    settings: Settings
    limits: Limits | None = None


def try_each(
    con: Connection,
    trials: Sequence[Trial],
    look: Callable[[Workshop, Settings, Counter[str]], T],
    reporter: Reporter,
    mmsis: Sequence[int] | None = None,
) -> list[T]:
    """What `look` finds after each trial's split, of all vessels or of `mmsis` only."""
    # Trials share their reports, unless saved thresholds bring other length bins or the filter
    # is that of continuity.
    groups: dict[object, list[int]] = {}
    for n, (settings, _) in enumerate(trials):
        groups.setdefault((settings.length_bins, settings.method == "continuity"), []).append(n)
    found = {}
    for group in groups.values():
        shared = trials[group[0]].settings
        limits = {n: trials[n].limits for n in group}
        unfitted = [
            n for n in group if not limits[n] and method_named(trials[n].settings.method).learns
        ]
        if mmsis and unfitted:
            with workshop(con, shared, reporter) as everyone:
                limits |= {n: everyone.fit(trials[n].settings) for n in unfitted}
        with ExitStack() as stack:
            shop = stack.enter_context(workshop(con, shared, reporter, mmsis=mmsis))
            if mmsis and method_named(shared.method).needs_timeline:
                shop.known_halts = _stored_halts(con) or (
                    stack.enter_context(workshop(con, shared, reporter)).halts()
                )
            for n in group:
                settings = trials[n].settings
                found[n] = look(
                    shop, settings, shop.split(settings, limits[n] or shop.fit(settings))
                )
    return [found[n] for n in range(len(trials))]


def _stored_halts(con: Connection) -> str | None:
    """The query for where all vessels halted, if the last build knows."""
    run = last_run(con)
    is_known = run is not None and run.has_halts and is_current(con, run)
    return f"from {stored(con, 'halts')}" if is_known else None
