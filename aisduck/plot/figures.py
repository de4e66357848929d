"""Draws a figure of any kind, and saves it."""

import io
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from aisduck.engine.atomic import replacing
from aisduck.engine.connection import Connection
from aisduck.errors import UsageError
from aisduck.plot import (
    density,
    fonts,
    smoothness,
    speed,
    style,
    thresholds,
    tracks,
    traffic,
    vessel,
)
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import NothingToDrawError, Scene, open_scene
from aisduck.reporter import Reporter

DRAW = {
    "tracks": tracks.draw,
    "density": density.draw,
    "thresholds": thresholds.draw,
    "speed": speed.draw,
    "smoothness": smoothness.draw,
    "vessel": vessel.draw,
    "traffic": traffic.draw,
}
_OF_POSITIONS = ("thresholds", "speed", "traffic")
# With no date in it, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def picture(scene: Scene, options: PlotOptions) -> bytes:
    """The figure as the content of a PNG file. The filters are the scene's, not the options'."""
    content = io.BytesIO()
    _draw(scene, options).savefig(content, format="png", dpi=options.dpi)
    return content.getvalue()


def make_figure(
    con: Connection, options: PlotOptions, out: Path | None, reporter: Reporter
) -> Figure:
    """Draw the figure. With `out`, write it in the format of that name, whole or not at all."""
    form = out.suffix.lower().removeprefix(".") if out else "png"
    if form not in _METADATA:
        raise UsageError(f"{out} must end in .png, .svg or .pdf.")
    target = replacing(out) if out else nullcontext()
    with (
        target as draft,
        open_scene(con, reporter, options.filters) as scene,
        reporter.stage("plot"),
    ):
        figure = _draw(scene, options)
        if draft:
            figure.savefig(draft, format=form, dpi=options.dpi, metadata=_METADATA[form])
    with style.applied():
        if missing := fonts.borrow(figure).missing:
            reporter.note(fonts.note_on(missing))
    return figure


def _draw(scene: Scene, options: PlotOptions) -> Figure:
    if options.kind in _OF_POSITIONS:
        scene.require_positions()
    try:
        with style.applied():
            return DRAW[options.kind](scene, options)
    except NothingToDrawError as error:
        if not scene.filters or scene.filters.named() in str(error):
            raise
        raise NothingToDrawError(f"{error} The filters are {scene.filters.named()}.") from None
