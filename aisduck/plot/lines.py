"""The tracks' lines for a map: which ones, in what frame, and what to say of the rest."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from aisduck.engine.arrays import Columns, Integers
from aisduck.engine.connection import Connection, load_spatial
from aisduck.plot import style
from aisduck.plot.frame import Frame, frame_of
from aisduck.plot.maps import Paths
from aisduck.plot.scene import NothingToDrawError, Scene
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits
from aisduck.wording.voice import call

# Where a method leaves gaps inside its tracks, a longer one is not drawn.
MAX_GAP_S = 3600.0


@dataclass(frozen=True)
class Lines:
    """Parts of tracks. `paths` has their vertices, and `about` a row for each part."""

    paths: Paths
    sizes: Integers
    about: Columns

    @classmethod
    def fetch(cls, scene: Scene, frame: Frame, tolerance_deg: float, *, is_framed: bool) -> Self:
        """The lines that `choose_periods` chose, simplified to the tolerance."""
        values = vars(frame) | {"tolerance_deg": tolerance_deg, "is_framed": is_framed}
        table = scene.con.execute(
            scene.space.sql("outputs/plot/drawn_lines", **values)
        ).to_arrow_table()
        vertices = table["vertices"].combine_chunks()
        sizes = np.asarray(vertices.value_lengths(), np.int64)
        starts = np.zeros(sizes.sum(), bool)
        starts[sizes.cumsum() - sizes] = True
        lon, lat = map(np.asarray, vertices.flatten().flatten())
        about = {name: np.asarray(table[name]) for name in table.column_names[:-1]}
        return cls(Paths(lon, lat, starts), sizes, about)


def cuts_gaps(con: Connection, settings: Settings) -> bool:
    """Whether the stored tracks end at every long silence."""
    # Zhao has a limit on gaps too, but rejoins across them.
    return settings.method != "zhao" and None not in Limits.stored(con).uppers("gap_s")


def define_lines(scene: Scene) -> list[str]:
    """Define the relation `lines`. Returns notes on what it leaves out."""
    load_spatial(scene.con)
    built = scene.built
    is_cut = cuts_gaps(scene.con, built.settings)
    scene.space.view("outputs/plot/cut_points", filters=scene.filters)
    define = scene.space.view if is_cut else scene.space.table
    define(
        "outputs/plot/lines",
        cuts_gaps=is_cut,
        max_gap_s=MAX_GAP_S,
        filters=scene.filters,
    )
    notes = []
    if built.tracks and not is_cut:
        notes.append("Lines break where a vessel was silent for over an hour.")
    query = f"select count(*), count(*) filter (not is_accepted) from {scene.space.ref('tracks')}"
    [(n_tracks, n_rejected)] = scene.con.execute(query).fetchall()
    if n_rejected:
        if n_rejected == n_tracks:
            raise NothingToDrawError(
                f"The rules rejected every track. Run {call('build()', 'run')} with milder ones."
            )
        notes.append(f"Left out: {style.some(n_rejected, 'track')} that a rule rejected.")
    return notes


def choose_periods(scene: Scene, frame: Frame, budget: int, *, is_framed: bool) -> list[str]:
    """Make the table `periods`, for about `budget` reports. Returns a note if that is a sample."""
    space = scene.space
    space.table(
        "outputs/plot/periods",
        budget=budget,
        is_framed=is_framed,
        **vars(frame),
    )
    query = (
        f"select sum(n_drawn), sum(n_points), count(end_ts), count(*) from {space.ref('periods')}"
    )
    n_drawn, n_points, n_shown, n_vessels = scene.con.execute(query).fetchall()[0]
    if n_drawn == n_points:
        return []
    whose = "each vessel" if n_shown == n_vessels else f"{n_shown:,} of {n_vessels:,} vessels"
    return [
        f"Sampled: the earliest tracks of {whose}, with {style.share(n_drawn, n_points)} "
        "of the reports in tracks."
    ]


def frame_tracks(scene: Scene) -> tuple[Frame, list[str]]:
    """The frame for a map of the tracks, and a note if some lie beyond it."""
    scene.require_tracks()
    if bbox := scene.filters.bbox:
        return Frame.of_bbox(bbox), []
    scene.space.view("outputs/plot/cut_points", filters=scene.filters)
    frame = frame_of(scene.space, "cut_points")
    assert frame is not None
    query = scene.space.sql("outputs/plot/outside", {"places": "track_points"}, **vars(frame))
    n, n_outside = scene.con.execute(query).fetchall()[0]
    note = f"Beyond the frame: {n_outside:,} of {n:,} reports in tracks."
    return frame, [note] if n_outside else []


def scope(scene: Scene) -> str:
    """When, and under which filters, for a figure that rests on no method."""
    return " · ".join([style.period(*scene.period), *scene.filters.phrases()])


def subtitle(scene: Scene, *, is_of_tracks: bool = False) -> str:
    """When, by what method, and under which filters."""
    settings, filters = scene.built.settings, scene.filters
    first, last = scene.period
    if filters and (is_of_tracks or first is None):
        query = f"select min(start_ts), max(end_ts) from {scene.space.ref('tracks')}"
        [(first, last)] = scene.con.execute(query).fetchall()
    first = max(filter(None, (first, settings.start, filters.start)), default=None)
    last = min(filter(None, (last, settings.end, filters.end)), default=None)
    return " · ".join([style.period(first, last), style.method_label(settings), *filters.phrases()])
