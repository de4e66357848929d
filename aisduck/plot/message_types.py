"""The panel of messages by type."""

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from aisduck.plot import style
from aisduck.plot.scene import Scene

# The kind, the number of the type if the input gave it, and the count.
Row = tuple[str, int | None, int]

_KINDS = {
    "position": ("Position", style.BLUE),
    "static": ("Static", "#e69f00"),
    "other": ("Other", style.FAINT),
}
_TYPES = {
    **dict.fromkeys((1, 2, 3), "Class A position"),
    **dict.fromkeys((18, 19), "Class B position"),
    **dict.fromkeys((6, 8, 25, 26), "Binary data"),
    **dict.fromkeys((7, 13), "Acknowledgement"),
    **dict.fromkeys((12, 14), "Safety text"),
    **dict.fromkeys((16, 20, 22, 23), "Link control"),
    4: "Base station",
    5: "Class A static",
    9: "Rescue aircraft",
    10: "Time inquiry",
    11: "Time response",
    15: "Interrogation",
    17: "GNSS correction",
    21: "Aid to navigation",
    24: "Class B static",
    27: "Long-range position",
}


def count(scene: Scene, *, positions_only: bool) -> list[Row]:
    """Messages other than positions are counted for each file, so no filter can narrow them."""
    return scene.rows("outputs/plot/message_types", positions_only=positions_only)


def draw(axes: Axes, rows: list[Row], *, positions_only: bool) -> None:
    """A bar for each type, the most frequent first."""
    rows = sorted(rows, key=lambda row: -row[2])
    labels = [_label(kind, number) for kind, number, _ in rows]
    counts = [n for _, _, n in rows]
    colours = [_KINDS[kind][1] for kind, _, _ in rows]
    bars = axes.barh(range(len(rows)), counts, 0.75, color=colours, tick_label=labels)
    axes.bar_label(bars, [f"{n:,}" for n in counts], padding=3, size=7.5, color=style.GREY)
    what = "Position reports" if positions_only else style.some(sum(counts), "message")
    axes.set(title=f"{what} by type", xticks=[], xlim=(0, 1.25 * counts[0]))
    axes.set_ylim(max(len(rows), 4) - 0.4, -0.6)
    axes.spines["bottom"].set_visible(False)
    kinds = [look for kind, look in _KINDS.items() if any(row[0] == kind for row in rows)]
    if len(kinds) > 1:
        handles = [Patch(color=colour, label=label) for label, colour in kinds]
        axes.legend(
            handles=handles,
            loc="upper left",
            bbox_to_anchor=(0, 0),
            borderaxespad=0,
            ncols=3,
            handlelength=1,
            columnspacing=1,
        )


def note(rows: list[Row], *, positions_only: bool) -> str:
    """How the panel counts; or, for a single type, what stands in place of the panel."""
    if len(rows) > 1:
        return "" if positions_only else "A message of several lines counts once."
    ((kind, number, _),) = rows
    return "" if number is None else f"All are of one type: {_label(kind, number)}."


def _label(kind: str, number: int | None) -> str:
    if number is None:
        return f"{_KINDS[kind][0]}, type not given"
    return f"{_TYPES.get(number, 'Type')} ({number})"
