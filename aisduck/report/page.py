"""Puts the report together, with every script, style and picture inside it."""

import base64
import hashlib
import re
from dataclasses import replace
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from aisduck.analysis.filters.options import Filters
from aisduck.answers.options import EncounterRules
from aisduck.engine.atomic import replacing
from aisduck.engine.connection import Connection, records
from aisduck.pipeline.answers import stored_rules
from aisduck.plot import style
from aisduck.plot.figures import picture
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene, open_scene
from aisduck.report import ledger
from aisduck.report.content import Content, content
from aisduck.report.fonts import font_faces
from aisduck.report.options import ReportOptions
from aisduck.report.room import Room
from aisduck.report.sources import open_sources
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.version import __version__

MOST_BYTES = 14_500_000
_MOST_FILES = 100
# Each uses those before it. The last one starts the page.
_SCRIPTS = (
    *("text", "lines", "data", "view", "table", "tables"),
    *("canvas", "base", "density", "traffic", "map", "bar", "ship", "filters", "start"),
)
# These warnings leave the timeline's counts alone, so they wait under "Data quality".
_OF_THE_METHOD = ("The thresholds ", "Some input has no SOG")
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
        text, held = page(con, options, reporter, Room())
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
            fixed = _facts(scene, options) | _assets(options) | {"pictures": _pictures(scene)}
        while True:
            reporter.progress("Drawing the map", 0, None)
            held = content(sources, room)
            if options.tiles:
                host = options.tile_origin.partition("//")[2].removeprefix("*.")
                held.data["tiles"] = {"url": options.tiles, "credit": options.tiles_credit or host}
            text = _render(fixed | vars(held))
            if len(text) <= most_bytes or room == room.scaled(0.5):
                return text, held
            room = room.scaled(0.5)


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
    return text.encode()


def _facts(scene: Scene, options: ReportOptions) -> dict[str, Any]:
    built, summary = scene.built, scene.summary
    remarks = [text for text in summary.warnings if text.startswith(_OF_THE_METHOD)]
    metrics, ranges = ledger.threshold_table(Limits.stored(scene.con))
    return {
        "title": "Ship traffic" if options.title is None else options.title,
        "filters": replace(options.filters, where=()).phrases()
        + [f"ships chosen by {condition}" for condition in options.filters.where],
        "limits": _limits(built.settings),
        "warnings": [text for text in summary.warnings if text not in remarks],
        "remarks": remarks,
        "method": style.method_label(built.settings),
        "encounter_terms": _encounter_terms(stored_rules(scene.con)),
        "version": __version__,
        "summary": summary,
        "built": built,
        "changed_settings": _changed_settings(scene),
        "ledgers": [ledger.lines(summary.stored), ledger.positions(built), ledger.legs(built)],
        "files": records(scene.con, scene.space.sql("outputs/report/files", most=_MOST_FILES)),
        "metrics": metrics,
        "ranges": ranges,
    }


def _limits(settings: Settings) -> list[str]:
    """The period and the area that the build itself was confined to."""
    found = Filters(start=settings.start, end=settings.end).phrases()
    return found + [f"inside {','.join(f'{side:.8g}' for side in settings.bbox or ())}"] * bool(
        settings.bbox
    )


def _encounter_terms(rules: EncounterRules | None) -> str:
    if rules is None:
        return ""
    terms = {
        "close_approach": f"A close approach is two ships under way within {rules.distance:,g} m.",
        "rendezvous": f"A rendezvous is two ships at sea within {rules.rendezvous_distance:,g} m "
        f"for {rules.rendezvous_duration / 3600:.3g} h or more.",
    }
    return " ".join(terms[kind] for kind in rules.kind)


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
