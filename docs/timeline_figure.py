"""Draws docs/images/timeline.png from the sample hour: one ferry's tracks and its timeline."""

from pathlib import Path

from matplotlib.dates import DateFormatter, MinuteLocator
from matplotlib.figure import Figure

from aisduck import Database

DOCS = Path(__file__).parent
FERRY = 368004120
COLOURS = {"under_way": "#1f6fb2", "stopped": "#d9711a", "unheard": "#999999"}


def draw(database: Database) -> Figure:
    """Two maps, each above its own bar of time."""

    def rows(query: str) -> list[tuple]:
        return database.connection.execute(query, [FERRY]).fetchall()

    figure = Figure(figsize=(9, 5.6), layout="constrained")
    (left, right), bars = figure.subplots(2, 2, height_ratios=[12, 1])
    reports = rows("select lon, lat from positions where mmsi = ?")
    tracks = rows(
        "select list(lon order by ts), list(lat order by ts), min(ts), max(ts) "
        "from track_points where mmsi = ? group by track_id"
    )
    for lons, lats, start, end in tracks:
        left.plot(lons, lats, color=COLOURS["under_way"], lw=2)
        bars[0].barh(0, end - start, left=start, color=COLOURS["under_way"])
    periods = rows(
        "select state, list(lon order by ts), list(lat order by ts), start_ts, end_ts "
        "from timeline join (select mmsi, ts, lat, lon from timeline_points) using (mmsi) "
        "where mmsi = ? and ts between start_ts and end_ts group by all order by start_ts"
    )
    for state, lons, lats, start, end in periods:
        style = {"marker": "o", "ms": 9, "zorder": 3} if state == "stopped" else {"lw": 2}
        right.plot(lons, lats, color=COLOURS[state], **style)
        bars[1].barh(0, end - start, left=start, color=COLOURS[state])
    [(tracked,)] = rows("select sum(length_nm) from tracks where mmsi = ?")
    [(sailed, n_stops)] = rows(
        "select sum(distance_nm), count(stop_id) from timeline where mmsi = ?"
    )
    left.set_title(f"tracks, by the α-method: {len(tracks)} pieces, {tracked:.1f} nm")
    right.set_title(f"timeline: {n_stops} stops (orange), {sailed:.1f} nm")
    for axes, bar in zip((left, right), bars, strict=True):
        axes.plot(*zip(*reports, strict=True), ".", color="#444444", ms=3, zorder=4)
        axes.set(xticks=[], yticks=[])
        axes.set_aspect(1.32, adjustable="datalim")
        bar.set(yticks=[], xlim=(periods[0][3], periods[-1][4]), xlabel="UTC")
        bar.xaxis.set(major_locator=MinuteLocator(range(0, 60, 10)))
        bar.xaxis.set(major_formatter=DateFormatter("%H:%M"))
    return figure


if __name__ == "__main__":
    with Database(":memory:") as sample:
        sample.load(DOCS.parent / "data" / "noaa_ny_harbor.csv.gz")
        sample.build()
        draw(sample).savefig(DOCS / "images" / "timeline.png", dpi=90)
