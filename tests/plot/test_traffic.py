"""The figure of traffic: its counts, its time axis, and which panels it has."""

from contextlib import contextmanager

import numpy as np
import pytest
from matplotlib.figure import Figure

from aisduck import Database, Reporter
from aisduck.analysis.filters.options import Filters
from aisduck.plot import message_types, time_axis, traffic
from aisduck.plot.scene import open_scene
from tests.plot.support import figure_of, words_on
from tests.support import report, store

A, B, BUOY = 211000001, 211000002, 992111234
HOUR, DAY = 3600, 86_400


@pytest.fixture(scope="module")
def heard(tmp_path_factory):
    """Opens a scene on these rows, which this figure reads without a build."""
    with Database(tmp_path_factory.mktemp("traffic") / "ais.duckdb") as database:

        @contextmanager
        def scene_of(positions, statics=()):
            for table in ("positions", "static_reports", "files", "aisduck_work.file_vessels"):
                database.connection.execute(f"delete from {table}")
            store(database, positions, statics)
            with open_scene(database.connection, Reporter()) as scene:
                yield scene

        yield scene_of


def titles(figure):
    return [axes.get_title() for axes in figure.axes]


@pytest.mark.parametrize(
    ("last_s", "step", "n_bars"),
    [
        (59, "second", 60),
        (HOUR - 1, "minute", 60),
        (DAY - 1, "10 minutes", 144),
        (7 * DAY - 1, "hour", 168),
        (365 * DAY - 1, "day", 365),
        (730 * DAY - 1, "month", 24),
        (30 * 365 * DAY, "year", 31),
    ],
)
def test_the_step_suits_the_span_and_every_report_is_in_its_bar(heard, last_s, step, n_bars):
    rows = [report(0), report(0.5), report(0.5, mmsi=B), report(0.5, mmsi=BUOY), report(last_s)]
    with heard(rows) as scene:
        found = traffic.count(scene)
    between = [0] * (n_bars - 2)
    assert found.step.name == step
    assert found.reports.tolist() == [4, *between, 1]
    assert found.ships.tolist() == [2, *between, 1]


@pytest.mark.parametrize(
    ("last", "labels"),
    [
        ("2021-07-01T09:59:01", ["09:59:01\n2021-07-01", "09:59:02"]),
        ("2021-07-01T11:01", ["10:00\n2021-07-01", "10:30", "11:00"]),
        ("2021-07-02T13:00", ["12:00\n2021-07-01", "00:00\n2021-07-02", "12:00"]),
        ("2021-07-04T13:00", ["2021-07-02", "2021-07-03", "2021-07-04"]),
        ("2022-06-15", ["2021-07", "2021-10", "2022-01", "2022-04"]),
        ("2025-06-15", ["2022", "2023", "2024", "2025"]),
    ],
)
def test_ticks_are_round_times_that_name_their_date(last, labels):
    span = np.datetime64("2021-07-01T09:59:01"), np.datetime64(last)
    axes = Figure().subplots()
    time_axis.label_times(axes, time_axis.step_for(*span).edges(*span), 4)
    assert [label.get_text() for label in axes.get_xticklabels()] == labels


def test_the_mean_day_does_not_favour_the_hours_that_the_period_has_twice(heard):
    # Two reports an hour for a day and a half, and six more at the second 05:00.
    rows = [report(n * HOUR / 2) for n in range(72)] + [report(29 * HOUR, mmsi=B)] * 6
    with heard(rows) as scene:
        assert traffic.count(scene).by_hour.tolist() == [2] * 5 + [5] + [2] * 18


def test_a_long_archive_has_every_panel_and_marks_a_month_that_is_cut_short(heard):
    rows = [report(0, msg_type=1), report(31 * DAY - 1, msg_type=1), report(95 * DAY, msg_type=3)]
    with heard(rows) as scene:
        figure = figure_of(scene, "traffic")
    assert titles(figure) == [
        "Position reports per day",
        "Ships heard per day",
        "3 messages by type",
        "Mean reports per hour, by time of day",
        "Position reports per month",
    ]
    months = [(bar.get_height(), bar.get_facecolor()[3] == 1) for bar in figure.axes[-1].patches]
    assert months == [(2, True), (0, True), (0, True), (1, False)]


def test_an_hour_has_no_panel_with_one_bar_and_a_wrong_clock_does_not_stretch_it(heard):
    rows = [report(10 * n, msg_type=1) for n in range(360)] + [report(-900 * DAY, msg_type=1)]
    with heard(rows) as scene:
        figure = figure_of(scene, "traffic")
    assert titles(figure) == ["Position reports per minute", "Ships heard per minute"]
    assert [bar.get_height() for bar in figure.axes[0].patches] == [6] * 60
    for words in ("361 position reports", "time axis: 1 report.", "type: Class A position (1)"):
        assert words in words_on(figure)


def test_messages_by_type_or_positions_alone(heard):
    rows = [report(n, msg_type=kind) for n, kind in enumerate([1, 1, 19, None])]
    statics = [{"mmsi": A, "msg_type": 5, "n_reports": 7}, {"mmsi": A, "msg_type": 19}]
    with heard(rows, statics) as scene:
        scene.con.execute("update main.files set other_messages = map {21: 3}")
        found = message_types.count(scene, positions_only=False)
        with open_scene(scene.con, Reporter(), Filters(start="2021-01-01")) as narrowed:
            figure = figure_of(narrowed, "traffic")
    panel = figure.axes[-1]
    assert "from 2021-01-01 00:00 UTC" in words_on(figure)
    assert found == [
        ("position", 1, 2),
        ("static", 5, 7),
        ("position", 19, 1),
        ("other", 21, 3),
        ("position", None, 1),
    ]
    assert panel.get_title() == "Position reports by type"
    assert [bar.get_width() for bar in panel.patches] == [2, 1, 1]
