"""The look that all figures share: colours, words, headings and numbers."""

import io
import textwrap
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator

from aisduck.plot import fonts
from aisduck.settings import Settings

INK, GREY, FAINT = "#1f2933", "#616e7c", "#a7b0ba"
SEA, LAND, SHORE, RIVER = "#f2f8fc", "#e4e0d5", "#b5b0a3", "#bcd3e3"
ROUGH_RIVER = "#9fc3de"
BLUE, RED = "#0072b2", "#d55e00"
# From the palettes of Okabe & Ito and of Paul Tol, which colour-blind readers can tell apart.
CYCLE = (BLUE, "#e69f00", "#009e73", "#cc79a7", "#332288", RED, "#56b4e9")
CATEGORIES = {
    "CARGO": ("Cargo", "#009e73"),
    "TANKER": ("Tanker", RED),
    "PASSENGER": ("Passenger", BLUE),
    "HSC": ("High-speed craft", "#56b4e9"),
    "TUGTOW": ("Tug or tow", "#e69f00"),
    "FISHING": ("Fishing", "#882255"),
    "SAILING": ("Sailing", "#cc79a7"),
    "PLEASURE": ("Pleasure", "#332288"),
    "MILITARY": ("Military", "#000000"),
    "WIG": ("Wing in ground", "#999933"),
    "OTHER": ("Other", "#555555"),
    "NOTAVAILABLE": ("Unknown type", "#88909a"),
}

RC: dict[Any, Any] = {
    "font.size": 9,
    "text.color": INK,
    # A dollar sign in a ship's name is not mathematics.
    "text.parse_math": False,
    "axes.edgecolor": FAINT,
    "axes.labelcolor": INK,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": FAINT,
    "ytick.color": FAINT,
    "xtick.labelcolor": GREY,
    "ytick.labelcolor": GREY,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "agg.path.chunksize": 20_000,
    "svg.hashsalt": "aisduck",
}


@contextmanager
def applied() -> Iterator[None]:
    """Inside, figures look the same whatever the user's matplotlibrc."""
    # A PDF's text is garbled if this differs between drawing a page and closing the file.
    kept = {"pdf.fonttype": matplotlib.rcParams["pdf.fonttype"]}
    with matplotlib.style.context(["default", RC, kept]), warnings.catch_warnings():
        # One note from `fonts.note_on` stands for these, which come for each character and pass.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support .* natively")
        yield


class Picture(Figure):
    """A figure that keeps its look wherever it is drawn. A notebook shows it without pyplot."""

    def draw(self, renderer: Any) -> None:
        with applied():
            fonts.borrow(self)
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        """As Matplotlib's, but cropped to all that is drawn: the heading lies outside the frame."""
        with applied():
            # A `PdfPages` is closed later, by its owner.
            if not hasattr(fname, "get_pagecount"):
                # Publishers prefer Type 42, but it cannot hold the outlines of Noto Sans CJK.
                matplotlib.rcParams["pdf.fonttype"] = 3 if fonts.borrow(self).is_used else 42
            options = {"bbox_inches": "tight", "pad_inches": 0.15, **options}
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=100)
        return content.getvalue()


def new_figure(width_in: float, height_in: float) -> Figure:
    """A figure whose panels keep clear of each other. `caption` adds to its height."""
    return Picture(figsize=(width_in, height_in), layout="compressed")


def caption(figure: Figure, title: str, subtitle: str, notes: Iterable[str] = ()) -> Figure:
    """Put the heading above all that is drawn, and the notes below, flush with its left edge."""
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    for legend in figure.legends:
        # Or it would follow the edge of the cropped picture, onto the notes.
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
    box = figure.get_tightbbox()

    def write(text: str, y: float, size: float, **more: Any) -> float:
        n_wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text)
        widening = 1 + n_wide / max(len(text), 1)
        lines = textwrap.wrap(printable(text), int(box.width * 130 / size / widening))
        width, height = figure.get_size_inches()
        figure.text(box.x0 / width, y / height, "\n".join(lines), size=size, **more)
        return len(lines) * size * 1.25 / 72

    height = write(subtitle, box.y1 + 0.12, 9, color=GREY, va="bottom")
    write(title, box.y1 + 0.17 + height, 12, weight="bold", va="bottom")
    write(" ".join(filter(None, notes)), box.y0 - 0.1, 7.5, color=GREY, va="top")
    return figure


def printable(text: str) -> str:
    """Text from a file, without the control characters that SVG forbids."""
    return "".join(map(_printable, text))


def _printable(character: str) -> str:
    # Python calls neither the joiners of Persian nor the wide space of Japanese names printable.
    if character.isprintable() or character in "\u200c\u200d":
        return character
    # In a PDF, Matplotlib gives a wide space the wrong width, and what follows it overlaps.
    return " " if unicodedata.category(character) == "Zs" else "\N{REPLACEMENT CHARACTER}"


def say_empty(axes: Axes, text: str) -> None:
    """Fill a panel that has no data with the reason."""
    axes.set(xticks=[], yticks=[])
    axes.minorticks_off()
    wrapped = textwrap.fill(text, 24)
    axes.text(0.5, 0.5, wrapped, color=GREY, ha="center", va="center", transform=axes.transAxes)


def short(value: float) -> str:
    """A number for a tick, such as 0.01, 40,000 or 1.5M."""
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:,g}".replace("-", "−")


def short_ticks() -> FuncFormatter:
    """A formatter that writes ticks with `short`."""
    return FuncFormatter(lambda value, _: short(value))


def log_bar(figure: Figure, image: ScalarMappable, label: str, **more: Any) -> None:
    """Add a logarithmic colour bar, with enough ticks to read it by."""
    low, high = image.get_clim()
    ticks = LogLocator(subs=(1, 2, 5) if high / low < 2000 else (1,))
    bar = figure.colorbar(image, label=label, ticks=ticks, format=short_ticks(), aspect=28, **more)
    bar.minorticks_off()


def share(part: float, whole: float) -> str:
    """A percentage that is 0% or 100% only if it is exactly that."""
    value = part / whole if whole else 0.0
    if 0 < value < 0.001 or 0.999 < value < 1:
        return "<0.1%" if value < 0.5 else ">99.9%"
    return f"{value:.1%}".replace(".0%", "%")


def some(n: int, noun: str) -> str:
    """A count and its noun."""
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def period(first: datetime | None, last: datetime | None) -> str:
    """A span of time in words that do not depend on the locale."""
    if first is None or last is None:
        return "no period"
    end = f"{last:%H:%M}" if first.date() == last.date() else f"{last:%Y-%m-%d %H:%M}"
    return f"{first:%Y-%m-%d %H:%M} to {end} UTC"


def method_label(settings: Settings) -> str:
    """A method, as headings name it."""
    return f"α = {settings.alpha:g}" if settings.method == "alpha" else f"method {settings.method}"


def bin_label(edge: int | None, bins: Sequence[int]) -> str:
    """A length bin, given by its lower edge."""
    if edge is None:
        return "Unknown length"
    above = [other for other in bins if other > edge]
    return f"{edge}–{above[0]} m" if above else f"{edge} m or more"
