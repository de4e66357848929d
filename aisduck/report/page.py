"""Puts the report together, with every script, style and picture inside it."""

import base64
import hashlib
import re
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from aisduck.engine.atomic import replacing
from aisduck.engine.connection import Connection
from aisduck.plot import style
from aisduck.plot.figures import picture
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene, open_scene
from aisduck.report.content import Content, content
from aisduck.report.facts import facts
from aisduck.report.fonts import font_faces
from aisduck.report.options import ReportOptions
from aisduck.report.room import Room
from aisduck.report.sources import open_sources
from aisduck.reporter import Reporter, Unrepeating

MOST_BYTES = 14_500_000
# Each uses those before it. The last one starts the page.
_SCRIPTS = (
    *("text", "lines", "data", "view", "table", "tables"),
    *("canvas", "base", "density", "traffic", "map", "bar", "ship", "filters", "start"),
)
_FIGURES = {
    "thresholds": "The five metrics by ship length",
    "density": "Route density",
    "speed": "Speed",
    "smoothness": "Smoothness of tracks",
    "traffic": "Traffic",
}


class Picture(NamedTuple):
    """A figure as a PNG in base 64, or the reason that there is none."""

    title: str
    png: str
    why_not: str


def write_report(con: Connection, options: ReportOptions, reporter: Reporter) -> None:
    """Write the report, whole or not at all."""
    with replacing(options.out) as draft, reporter.stage("report"):
        text, held = page(con, options, Unrepeating(reporter), Room())
        draft.write_bytes(text)
    if options.filters and not held.data["lists"]["ship_totals"]["total"]:
        reporter.note(f"Warning: no ship is left by {options.filters.named()}.")
    for note in held.samples + held.notes:
        reporter.note(f"In the report: {note}")


def page(
    con: Connection,
    options: ReportOptions,
    reporter: Reporter,
    room: Room,
    most_bytes: int = MOST_BYTES,
) -> tuple[bytes, Content]:
    """The page, and what it holds. That shrinks until the page fits."""
    with open_sources(con, options.filters, reporter) as sources:
        with open_scene(con, reporter, options.filters) as scene:
            fixed = facts(scene, options) | _assets(options) | {"pictures": _pictures(scene)}
        while True:
            reporter.progress("Drawing the map", 0, None)
            held = content(sources, room)
            if options.tiles:
                host = options.tile_origin.partition("//")[2].removeprefix("*.")
                held.data["tiles"] = {"url": options.tiles, "credit": options.tiles_credit or host}
            text = _render(fixed | vars(held))
            # Squared, since the coast and the figures do not shrink.
            smaller = room.scaled(min((most_bytes / len(text)) ** 2, 0.8))
            if len(text) <= most_bytes or room == smaller:
                return text, held
            room = smaller


def _render(values: dict[str, Any]) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("aisduck.report", "assets"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.filters.update(number="{:,}".format, share=style.share, some=style.some)
    template = environment.get_template("report.html")
    text = template.render(values, fonts="")
    if fonts := font_faces(text):
        text = template.render(values, fonts=Markup(fonts))
    # A title typed in another encoding arrives with bytes that are no characters.
    return text.encode(errors="replace")


def _pictures(scene: Scene) -> dict[str, Picture]:
    pictures = {}
    for n, (kind, title) in enumerate(_FIGURES.items()):
        scene.reporter.progress("Drawing figures", n, len(_FIGURES))
        try:
            png = picture(scene, PlotOptions(kind, dpi=140))
            pictures[kind] = Picture(title, base64.b64encode(png).decode(), "")
        except NothingToDrawError as error:
            pictures[kind] = Picture(title, "", str(error))
    return pictures


def _assets(options: ReportOptions) -> dict[str, Any]:
    leaflet, own = files("xstatic.pkg.leaflet") / "data", files("aisduck.report") / "assets"
    sources = [leaflet / "leaflet.js", *(own / "scripts" / f"{name}.js" for name in _SCRIPTS)]
    # The source map is not in the page.
    scripts = [re.sub(r"//# sourceMappingURL=.*", "", s.read_text("utf-8")) for s in sources]
    digests = [base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts]
    hashes = " ".join(f"'sha256-{digest}'" for digest in digests)
    sheets = [leaflet / "leaflet.css", own / "report.css"]
    return {
        "scripts": list(map(Markup, scripts)),
        "sheets": [Markup(sheet.read_text("utf-8")) for sheet in sheets],
        # The browser itself then keeps the page off the network, and runs no other script.
        "policy": "default-src 'none'; style-src 'unsafe-inline'; font-src data:; "
        f"img-src data: {options.tile_origin}; script-src {hashes}",
    }
