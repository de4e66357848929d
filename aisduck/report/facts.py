"""What the report says in words: its title, its selection, its warnings and its appendix."""

import re
from dataclasses import replace
from typing import Any

from aisduck.analysis.filters.conditions import problem
from aisduck.analysis.filters.options import Filters
from aisduck.answers.options import EncounterRules
from aisduck.engine.connection import records
from aisduck.pipeline.answers import stored_rules
from aisduck.plot import style
from aisduck.plot.scene import Scene
from aisduck.report import ledger
from aisduck.report.options import ReportOptions
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.version import __version__
from aisduck.wording.voice import arg

_MOST_FILES = 100
# These warnings leave the timeline's counts alone, so they wait under "Data quality".
_OF_THE_METHOD = ("The thresholds ", "Some input has no SOG", "No tracks")


def facts(scene: Scene, options: ReportOptions) -> dict[str, Any]:
    """The values that the page's templates need, whatever room there is."""
    built, summary = scene.built, scene.summary
    remarks = [text for text in summary.warnings if text.startswith(_OF_THE_METHOD)]
    judged = [ledger.judged(built.timeline)] if built.timeline else []
    metrics, ranges = ledger.threshold_table(Limits.stored(scene.con))
    return {
        "title": "Ship traffic" if options.title is None else options.title,
        "filters": replace(options.filters, where=()).phrases()
        + [f"ships {_how(scene, text)} {text}" for text in options.filters.where],
        "limits": _limits(built.settings),
        "warnings": [text for text in summary.warnings if text not in remarks],
        "remarks": remarks,
        "method": style.method_label(built.settings),
        "encounter_terms": _encounter_terms(stored_rules(scene.con)),
        "version": __version__,
        "summary": summary,
        "built": built,
        "changed_settings": _changed_settings(scene),
        "ledgers": [
            ledger.lines(summary.stored),
            *judged,
            ledger.positions(built),
            ledger.legs(built),
        ],
        "files": records(scene.con, scene.space.sql("outputs/report/files", most=_MOST_FILES)),
        "metrics": metrics,
        "ranges": ranges,
    }


def _how(scene: Scene, condition: str) -> str:
    if not problem(scene.space, "vessels", condition):
        return "where"
    scene.reporter.note(
        f"Warning: {arg('where')} {condition!r} tests the method's tracks, which can be short "
        "pieces of a ship's way. The report holds all that the ships with such a track did."
    )
    return "with a track, a piece of their way, where"


def _limits(settings: Settings) -> list[str]:
    """The period and the area that the build itself was confined to."""
    found = Filters(start=settings.start, end=settings.end).phrases()
    if settings.bbox:
        found.append(f"inside {','.join(f'{side:.8g}' for side in settings.bbox)}")
    return found


def _encounter_terms(rules: EncounterRules | None) -> str:
    if rules is None:
        return ""
    terms = {
        "close_approach": f"A close approach is two ships under way within {rules.distance:,g} m; "
        f"none is found where reports are over {rules.max_gap / 60:.3g} min apart.",
        "rendezvous": f"A rendezvous is two ships at sea within {rules.rendezvous_distance:,g} m "
        f"for {rules.rendezvous_duration / 3600:.3g} h or more; none is found where reports are "
        f"over {rules.rendezvous_max_gap / 60:.3g} min apart.",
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
