"""Drives the report in headless Chromium, with no network."""

import os
import shutil
from contextlib import contextmanager

import pytest

from aisduck.plot.style import CATEGORIES
from aisduck.report import page as pages
from tests.plot.support import eastbound
from tests.support import built, rebuild, report

CARGO, TANKER, MOORED = 211000001, 211000002, 211000003
HOSTILE = "</script><b>"
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]
COUNT_PIXELS = """hex => {
  const wanted = [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16));
  let n = 0;
  for (const tile of document.querySelectorAll('.items canvas')) {
    const copy = new OffscreenCanvas(tile.width, tile.height).getContext('2d');
    copy.drawImage(tile, 0, 0);
    const { data } = copy.getImageData(0, 0, tile.width, tile.height);
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 3] > 150 && wanted.every((v, k) => Math.abs(v - data[i + k]) < 4)) n++;
    }
  }
  return n;
}"""


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if os.environ.get("AISDUCK_REQUIRE_BROWSER") == "1":
        assert program, "AISDUCK_REQUIRE_BROWSER is set, but no Chromium is on the PATH"
        from playwright import sync_api
    elif program:
        sync_api = pytest.importorskip("playwright.sync_api")
    else:
        pytest.skip("no Chromium on the PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """In the open Pacific, a cargo ship and a tanker cross 180°; the tanker falls silent once."""
    folder = tmp_path_factory.mktemp("report")
    cargo = eastbound(73, lat=-30.0, lon=179.9, mmsi=CARGO)
    tanker = eastbound(31, lat=-30.05, lon=179.85, mmsi=TANKER)
    tanker += eastbound(31, lat=-30.05, lon=-179.95, start_s=7200, mmsi=TANKER)
    tanker += [report(20_000, -30.08, -179.9, mmsi=TANKER)]
    moored = [report(180 * n, -29.97, 179.95, sog=0.0, mmsi=MOORED) for n in range(21)]
    statics = [
        {"mmsi": CARGO, "name": HOSTILE, "ship_type": 70, "length_m": 120},
        {"mmsi": TANKER, "name": "SEA <!-- PEARL", "ship_type": 80},
    ]
    with built(folder / "<i>.duckdb", cargo + tanker + moored, statics) as database:
        rebuild(database, tracks_only=False, gap_s=(None, 360))
        database.report(folder / "report.html")
    return folder / "report.html"


@contextmanager
def opened(browser, file):
    """The page. It may log no error or warning, and ask for nothing but itself."""
    context = browser.new_context(offline=True, timezone_id="Asia/Tokyo", locale="de-DE")
    context.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
    page = context.new_page()
    page.set_default_timeout(10_000)
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(file.as_uri())
    yield page
    context.close()
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [file.as_uri()]


@pytest.fixture
def page(browser, file):
    with opened(browser, file) as page:
        yield page


def pixels(page, category):
    return page.evaluate(COUNT_PIXELS, CATEGORIES[category][1])


def click(page, lat, lon):
    place = page.evaluate("at => ({ ...map.latLngToContainerPoint(at) })", [lat, lon])
    page.click("#map", position=place)


def details(page):
    names, values = (page.locator(f"#details {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(names, values, strict=True))


def test_it_loads_with_its_pictures_and_a_map_of_the_tracks(page):
    assert (
        page.evaluate("[...document.images].map((image) => image.naturalWidth > 500)") == [True] * 5
    )
    assert page.inner_text("#status").startswith("3 of 3 tracks shown")
    assert page.evaluate("map.getBounds().getEast() - map.getBounds().getWest()") < 1.5


def test_filtering_changes_what_is_drawn(page):
    cargo, tanker = pixels(page, "CARGO"), pixels(page, "TANKER")
    assert cargo > 100 and tanker > 100
    page.get_by_label("Tanker").uncheck()
    assert (pixels(page, "CARGO"), pixels(page, "TANKER")) == (cargo, 0)
    click(page, -30.05, 179.9)
    assert page.is_hidden("#details")
    page.click("#none")
    assert pixels(page, "CARGO") == 0
    page.click("#all")
    assert (pixels(page, "CARGO"), pixels(page, "TANKER")) == (cargo, tanker)


def test_a_click_shows_the_right_track_and_why_it_began_and_ended(page):
    click(page, -30.05, 179.9)
    shown = details(page)
    # A parallel is no great circle: it bulges from the chord by L² tan(lat) / 8R.
    area_m2 = float(shown.pop("Hull area").removesuffix(" m²").replace(",", ""))
    assert area_m2 == pytest.approx(9260**3 * 0.5785 / 12 / 6371e3, rel=0.02)
    assert shown == {
        "Track": "211000002000001",
        "Began": "2021-07-01 00:00:00 UTC",
        "Why it began": "the vessel's first usable report",
        "Ended": "2021-07-01 00:30:00 UTC",
        "Why it ended": "time gap too long",
        "Duration": "30 min 0 s",
        "Reports": "31",
        "Length": "5 nm",
        "Mean speed": "10 kn",
        "Course change": "0° on average",
    }
    page.get_by_text("Later").click()
    assert details(page)["Track"] == "211000002000002"
    assert details(page)["Why it began"] == "time gap too long"


def test_no_line_bridges_a_gap_or_goes_the_long_way_round(page):
    for lon in (179.95, 180.02):
        click(page, -30.0, lon)
        assert details(page)["Track"] == "211000001000001"
        page.click("#details .close")
    for lat, lon in ((-30.05, 180.0), (-30.0, 179.86)):
        click(page, lat, lon)
        assert page.is_hidden("#details")


def test_stops_and_dropped_reports(page):
    click(page, -29.97, 179.95)
    assert details(page)["Duration"] == "1 h 0 min"
    assert str(MOORED) in page.inner_text("#details")
    page.get_by_label("Stops").uncheck()
    for place in ((-29.97, 179.95), (-30.08, 180.1)):
        click(page, *place)
        assert page.is_hidden("#details")
    page.get_by_label("Dropped reports").check()
    click(page, -30.08, 180.1)
    assert details(page) == {
        "Dropped report": "2021-07-01 05:33:20 UTC",
        "Why": "fits neither neighbour",
    }


@pytest.mark.parametrize("typed", ["pearl", "211000002"])
def test_a_vessel_is_found_by_name_or_mmsi(page, typed):
    page.locator("#search").press_sequentially(typed)
    assert page.locator("#matches button").all_inner_texts() == ["SEA <!-- PEARL 211000002"]
    page.keyboard.press("Enter")
    assert details(page) == {"Positions": "63", "Tracks": "2"}
    assert page.inner_text("#status").startswith("2 of 3 tracks")
    assert pixels(page, "CARGO") == 0 < pixels(page, "TANKER")


def test_names_stay_text(page):
    page.fill("#search", "script")
    assert page.inner_text("#matches") == f"{HOSTILE} {CARGO}"
    page.click("#matches button")
    assert page.inner_text("#details h3") == HOSTILE
    assert page.inner_text("h1") == "Ship tracks: <i>"
    assert page.locator("b, i").count() == 0


def test_a_database_with_no_tracks_still_shows_its_stops(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "_FIGURES", {"thresholds": "Metrics", "density": "Density"})
    moored = [report(180 * n, -30.0, 170.0, sog=0.0) for n in range(21)]
    with built(tmp_path / "ais.duckdb", moored) as database:
        database.report(tmp_path / "report.html")
    with opened(browser, tmp_path / "report.html") as page:
        assert "no vessel is moving" in page.inner_text(".warning")
        assert page.locator("img").count() == 0
        click(page, -30.0, 170.0)
        assert details(page)["Reports"] == "21"
