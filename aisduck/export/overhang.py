"""Says when rows that were kept whole reach beyond the period or the box."""

from aisduck.analysis.filters.options import Filters
from aisduck.engine.space import Space
from aisduck.reporter import Reporter

_NOUNS = {"timeline": "Periods"}


def note_overhang(
    space: Space, what: str, rows: str, filters: Filters, reporter: Reporter, effect: str = ""
) -> None:
    """Count those `rows` of the table `what` that do. Two exports side by side both hold them."""
    if not (filters.has_period or filters.bbox):
        return
    query = space.sql("outputs/export/overhang", {"items": rows}, what=what, filters=filters)
    [(n_rows, n_beyond, is_longer, is_wider)] = space.con.execute(query).fetchall()
    if n_beyond:
        noun = _NOUNS.get(what) or what.replace("_", " ").capitalize()
        bounds = ["period"] * is_longer + ["box"] * is_wider
        reporter.note(
            f"{noun} that reach beyond the {' or the '.join(bounds)}: {n_beyond:,} of {n_rows:,}. "
            f"{effect or 'They are kept whole'}, so a sum over several "
            f"{' or '.join({'period': 'periods', 'box': 'boxes'}[each] for each in bounds)} "
            "would count them more than once."
        )
