"""Puts the report together, with every script, style and picture inside it."""

import base64
import hashlib
import re
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from aisduck.engine.atomic import replacing
from aisduck.engine.connection import Connection, records, scalar
from aisduck.plot import style
from aisduck.plot.figures import picture
from aisduck.plot.lines import subtitle
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene, open_scene
from aisduck.report import ledger
from aisduck.report.layers import Room, map_data
from aisduck.report.options import ReportOptions
from aisduck.reporter import Reporter
from aisduck.thresholds.limits import Limits
from aisduck.version import __version__

MOST_BYTES = 14_500_000
_MOST_FILES = 100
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
    with replacing(options.out) as draft, open_scene(con, reporter) as scene:
        with reporter.stage("report"):
            content, notes = page(scene, options, Room())
        draft.write_bytes(content)
    for note in notes:
        reporter.note(f"The report's map: {note}")


def page(
    scene: Scene, options: ReportOptions, room: Room, most_bytes: int = MOST_BYTES
) -> tuple[bytes, list[str]]:
    """The page, and the notes on what its map leaves out. The map shrinks until the page fits."""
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
    fixed = _facts(scene) | _assets(options) | {"pictures": _pictures(scene)}
    while True:
        scene.reporter.progress("Drawing the map", 0, None)
        data, notes = map_data(scene, room)
        if data and options.tiles:
            host = options.tile_origin.partition("//")[2].removeprefix("*.")
            data["tiles"] = {"url": options.tiles, "credit": options.tiles_credit or host}
        content = template.render(**fixed, data=data, map_notes=notes).encode()
        if len(content) <= most_bytes or room == room.halved():
            return content, notes
        room = room.halved()


def _facts(scene: Scene) -> dict[str, Any]:
    built, summary = scene.built, scene.summary
    metrics, ranges = ledger.threshold_table(Limits.stored(scene.con))
    return {
        "name": scalar(scene.con, "select current_database()"),
        "subtitle": subtitle(scene),
        "version": __version__,
        "summary": summary,
        "built": built,
        "changed_settings": _changed_settings(scene),
        "ledgers": [ledger.lines(summary.stored), ledger.positions(built), ledger.legs(built)],
        "files": records(scene.con, scene.space.sql("outputs/report/files", most=_MOST_FILES)),
        "metrics": metrics,
        "ranges": ranges,
    }


def _changed_settings(scene: Scene) -> list[str]:
    """The build's options that differ from the defaults, as they are written for `run`."""
    settings = scene.built.settings
    defaults, found = vars(type(settings)()), []
    for name, value in vars(settings).items():
        if value != defaults[name]:
            parts = value if isinstance(value, tuple) else (value,)
            texts = [f"{part:.10g}" if isinstance(part, float) else str(part) for part in parts]
            # The folders of this machine are no business of whoever gets the report.
            texts = [re.split(r"[/\\]", texts[0])[-1]] if name == "thresholds" else texts
            for text in texts if name == "reject_if" else [",".join(texts)]:
                found.append(f"--{name.replace('_', '-')} {text[:300]}")
    return found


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
    sources = [leaflet / "leaflet.js", own / "canvas.js", own / "panel.js", own / "map.js"]
    # The source map is not in the page.
    scripts = [re.sub(r"//# sourceMappingURL=.*", "", s.read_text("utf-8")) for s in sources]
    digests = [base64.b64encode(hashlib.sha256(s.encode()).digest()).decode() for s in scripts]
    hashes = " ".join(f"'sha256-{digest}'" for digest in digests)
    sheets = [leaflet / "leaflet.css", own / "report.css"]
    return {
        "scripts": list(map(Markup, scripts)),
        "sheets": [Markup(sheet.read_text("utf-8")) for sheet in sheets],
        # The browser itself then keeps the page off the network, and runs no other script.
        "policy": "default-src 'none'; style-src 'unsafe-inline'; "
        f"img-src data: {options.tile_origin}; script-src {hashes}",
    }
