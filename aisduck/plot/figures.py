"""Draws a figure of any kind, and saves it."""

import io
import warnings
from pathlib import Path
from typing import Any

import matplotlib.style

from aisduck.engine.atomic import replacing
from aisduck.engine.connection import Connection
from aisduck.errors import UsageError
from aisduck.plot import density, smoothness, speed, style, thresholds, tracks, traffic, vessel
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import Scene, open_scene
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
# With no date in it, the same figure gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def picture(scene: Scene, options: PlotOptions, form: str = "png") -> bytes:
    """The figure as the content of a file. It looks the same whatever the user's matplotlibrc."""
    content = io.BytesIO()
    with matplotlib.style.context(["default", style.RC]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        DRAW[options.kind](scene, options).savefig(
            content,
            format=form,
            dpi=options.dpi,
            bbox_inches="tight",
            pad_inches=0.15,
            metadata=_METADATA[form],
        )
    return content.getvalue()


def write_figure(con: Connection, options: PlotOptions, out: Path, reporter: Reporter) -> None:
    """Write the figure in the format that the file's name asks for, whole or not at all."""
    form = out.suffix.lower().removeprefix(".")
    if form not in _METADATA:
        raise UsageError(f"{out} must end in .png, .svg or .pdf.")
    with replacing(out) as draft, open_scene(con, reporter) as scene, reporter.stage("plot"):
        draft.write_bytes(picture(scene, options, form))
