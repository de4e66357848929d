"""A small harbour with known answers, and ways to read a report."""

import csv
import io
import json
import re
from contextlib import contextmanager
from pathlib import Path

from aisduck import Reporter
from aisduck.analysis.filters.options import Filters
from aisduck.report import page as pages
from aisduck.report.content import content
from aisduck.report.options import ReportOptions
from aisduck.report.room import Room
from aisduck.report.sources import open_sources
from tests.answers.support import box, write_zones
from tests.support import built, rebuild, report
from tests.timeline.support import follow

FERRY, TANKER, MOORED, YACHT, GLIMPSED = range(211000001, 211000006)
HOSTILE, FORMULA, CHINESE = "</script><b>", '=SUM(1,"2")', "远洋 한 カ"
HOUR = 3600
# Ten miles east of 179.9° E, at 30° S.
WEST, EAST = 179.9, 180.0923


def harbour(path):
    """Across 180° and midnight, 1 to 2 July.

    The ferry lies at the west pier from 22:30, sails 10 nm east from 23:30, lies there from 00:30
    to 01:00, and is back from 02:00 to 03:00. The yacht sails 10 nm west from 23:30, and passes it
    222 m off at midnight. The tanker sails 5 nm from 20:00, and is then unheard for four hours.
    """
    go = {"step_s": 60, "lat": -30.0}
    orders = (HOUR, 0, 90), (HOUR, 10, 90), (1800, 0, 90), (HOUR, 10, 270), (HOUR, 0, 270)
    positions = follow(*orders, lon=WEST, start_s=81_000, mmsi=FERRY, **go)
    go["lat"] = -30.002
    positions += follow((HOUR, 10, 270), lon=EAST - 360, start_s=84_600, mmsi=YACHT, **go)
    go["lat"] = -30.05
    orders = (1860, 10, 90), (4 * HOUR - 60, 1, 90, "silent"), (1800, 10, 90)
    positions += follow(*orders, lon=179.85, start_s=72_000, mmsi=TANKER, **go)
    positions += [report(72_000 + 180 * n, -29.97, 179.95, 0.0, mmsi=MOORED) for n in range(21)]
    positions += [report(90_000, -30.08, -179.9, mmsi=GLIMPSED)]
    statics = [
        {"mmsi": FERRY, "name": HOSTILE, "ship_type": 70, "length_m": 120},
        {"mmsi": TANKER, "name": "SEA <!-- PÉARL", "ship_type": 80},
        {"mmsi": YACHT, "name": FORMULA, "ship_type": 36},
        {"mmsi": MOORED, "name": CHINESE, "ship_type": 30},
    ]
    database = built(path, positions, statics, tracks_only=True)
    piers = {
        "<i>West": box(WEST - 0.005, -30.001, WEST + 0.005, -29.995),
        "East": box(EAST - 360.005, -30.001, EAST - 359.995, -29.995),
        "Sound": {"type": "LineString", "coordinates": [[179.95, -30.02], [179.95, -29.99]]},
        "Idle": {"type": "LineString", "coordinates": [[179.86, -29.96], [179.88, -29.96]]},
    }
    database.add_zones(write_zones(path.with_suffix(".json"), **piers))
    rebuild(database, tracks_only=False, gap_s=(None, 360))
    database.find_encounters()
    return database


def held(database, room=None, **filters):
    """What a report would hold."""
    with open_sources(database.connection, Filters(**filters), Reporter()) as sources:
        return content(sources, room or Room())


def written(database, path, room=None, most_bytes=pages.MOST_BYTES, **options):
    """Write a report with this much room."""
    options = ReportOptions(path, **options)
    text, _ = pages.page(database.connection, options, Reporter(), room or Room(), most_bytes)
    path.write_bytes(text)
    return path


def data_in(path):
    return json.loads(re.search(rb'type="application/json">(.*?)</script>', path.read_bytes())[1])


def listed(data, name):
    """A list's rows, with ships, places and zones by their names."""
    names = dict.fromkeys(["ship", "other"], data["ships"]["id"])
    names |= dict.fromkeys(["place", "origin"], data["places"]["name"])
    names["zone"] = data["zones"]["name"]
    table = {
        key: [names[key][v] if key in names and v is not None else v for v in values]
        for key, values in data["lists"][name]["rows"].items()
    }
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


@contextmanager
def opened(browser, file, **options):
    """The page. It may log no error or warning, and ask for nothing but itself."""
    context = browser.new_context(offline=True, timezone_id="Asia/Tokyo", locale="de-DE", **options)
    page = context.new_page()
    page.set_default_timeout(20_000)
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    yield page
    context.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [file.as_uri()]


def cells(page, table, *titles):
    """The shown rows of a table, in these columns."""
    script = "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    heads, *rows = page.locator(f"#{table} tr").evaluate_all(script)
    return [tuple(row[heads.index(title)] for title in titles) for row in rows]


def headline(page):
    names, values = (page.locator(f"#totals {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(names, values, strict=True))


def downloaded(page, table):
    """The name and the rows of a table's CSV file."""
    with page.expect_download() as download:
        page.locator(f"#{table}").get_by_text("Download CSV").dispatch_event("click")
    text = Path(download.value.path()).read_bytes().decode()
    assert text.startswith("\ufeff")
    return download.value.suggested_filename, list(csv.DictReader(io.StringIO(text[1:])))


def click(page, lat, lon):
    """Click the map at a place."""
    script = "([lat, lng]) => ({ ...map.latLngToContainerPoint(L.latLng(lat, lng + turn(lng))) })"
    turn = "360 * Math.round((map.getCenter().lng - lng) / 360)"
    page.click("#map", position=page.evaluate(script.replace("turn(lng)", turn), [lat, lon]))


def pixels(page, colour, canvas="#map .ships"):
    """How many of a canvas's pixels have this colour."""
    script = """(canvas, hex) => {
      const wanted = [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16));
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
      let n = 0;
      for (let i = 0; i < data.length; i += 4) {
        if (data[i + 3] > 100 && wanted.every((v, k) => Math.abs(v - data[i + k]) < 4)) n++;
      }
      return n;
    }"""
    return page.locator(canvas).evaluate(script, colour)
