"""Keeps the rows of a table that belong to the wanted ships, the period and the box."""

from collections.abc import Callable

from aisduck.analysis.filters.options import Filters
from aisduck.engine.space import Space


def keep_rows(space: Space, what: str, filters: Filters, items: str | None = None) -> str:
    """Define the whole rows of the table `what` that the filters keep, and return their name.

    `items` names the relation if `what` does not. It needs `wanted_vessels`.
    Lines are only roughly chosen: see `keep_lines`. `where` is left to the caller.
    """
    name = f"kept_{what}"
    inputs = {"items": items or what}
    space.view("outputs/filters/kept", inputs, name=name, what=what, filters=filters)
    return name


def keep_lines(
    space: Space, what: str, key: str, filters: Filters, trace: Callable[[str], None]
) -> str:
    """The same for tracks, periods or voyages, which must be in the box during the period.

    `trace` defines `points`: the vertices of the named relation's rows, with `key` as `track_id`.
    """
    rough = keep_rows(space, what, filters)
    if not filters.bbox or not (filters.has_period or what == "voyages"):
        return rough
    space.table("outputs/filters/doubtful", {"items": rough}, what=what, filters=filters)
    trace("doubtful")
    space.table("outputs/filters/missed", key=key, filters=filters)
    rows = f"from {space.ref(rough)} anti join {space.ref('missed')} using ({key})"
    space.define("view", f"reaching_{what}", rows)
    return f"reaching_{what}"
