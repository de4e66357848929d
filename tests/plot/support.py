"""Ships and scenes for the tests of the figures and the report."""

import math
from contextlib import contextmanager

from aisduck import Reporter
from aisduck.plot.figures import DRAW
from aisduck.plot.options import PlotOptions
from aisduck.plot.scene import open_scene
from tests.support import NM_PER_DEGREE, built, report


def eastbound(n, step_s=60, sog=10.0, start_s=0, lat=0.0, lon=8.0, **more):
    """Reports of a ship that sails due east at exactly the speed it reports."""
    step = sog * step_s / 3600 / NM_PER_DEGREE / math.cos(math.radians(lat))
    return [
        report(start_s + i * step_s, lat, (lon + i * step + 180) % 360 - 180, sog, 90.0, **more)
        for i in range(n)
    ]


@contextmanager
def scene_of(folder, positions, statics=(), tracks_only=True, filters=None, **settings):
    with (
        built(folder / "ais.duckdb", positions, statics, tracks_only=tracks_only, **settings) as db,
        open_scene(db.connection, Reporter(), filters) as scene,
    ):
        yield scene


def figure_of(scene, kind, **options):
    return DRAW[kind](scene, PlotOptions(kind, **options))


def words_on(figure):
    """The heading and the notes, on one line."""
    return " ".join(text.get_text() for text in figure.texts).replace("\n", " ")
