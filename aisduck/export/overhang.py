"""Says when rows that were kept whole reach beyond the period or the box."""

from aisduck.analysis.filters.options import Filters
from aisduck.engine.space import Space
from aisduck.reporter import Reporter


def note_overhang(space: Space, what: str, rows: str, filters: Filters, reporter: Reporter) -> None:
    """Count those `rows` of the table `what` that do. Two exports side by side both hold them."""
    if not (filters.has_period or filters.bbox):
        return
    query = space.sql("outputs/export/overhang", {"items": rows}, what=what, filters=filters)
    [(n_rows, n_beyond, is_longer, is_wider)] = space.con.execute(query).fetchall()
    if n_beyond:
        noun = "Rows of the timeline" if what == "timeline" else what.replace("_", " ").capitalize()
        bounds = ["the period"] * is_longer + ["the box"] * is_wider
        several = ["periods"] * is_longer + ["boxes"] * is_wider
        reporter.note(
            f"{noun} that reach beyond {' or '.join(bounds)}: {n_beyond:,} of {n_rows:,}. They are "
            f"kept whole, so a sum over several {' or '.join(several)} would count them more "
            "than once."
        )
