"""The map and the selected ship, in headless Chromium with no network. See `support.harbour`."""

import pytest

from aisduck.plot.style import CATEGORIES, LAND
from tests.report.support import (
    EAST,
    HOSTILE,
    WEST,
    cells,
    click,
    headline,
    opened,
    pixels,
    written,
)
from tests.support import built, report
from tests.timeline.support import follow

CARGO, TANKER = (CATEGORIES[name][1] for name in ("CARGO", "TANKER"))
INK, ZONE, HALO = "#1f2933", "#7b2d8e", "#ffd83d"


def story(page):
    return page.inner_text("#story") if page.is_visible("#ship") else None


def facts(page):
    names, values = (page.locator(f"#facts {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(names, values, strict=True))


def bar(page):
    """Each part's state, and the minutes that its width stands for: the bar is seven hours long."""
    script = "parts => parts.map((part) => [part.classList[0], part.getBoundingClientRect().width])"
    width = page.locator("#bar").bounding_box()["width"]
    parts = page.locator("#bar .row span").evaluate_all(script)
    return [(state, pytest.approx(own / width * 420, abs=1.5)) for state, own in parts]


def test_a_click_finds_the_ship_and_no_line_bridges_a_silence_or_circles_the_globe(page):
    assert page.evaluate("map.getBounds().getEast() - map.getBounds().getWest()") < 1.5
    click(page, -30.05, 179.99)
    assert story(page) is None
    click(page, -30.0, 179.86)
    assert story(page) is None
    click(page, -29.97, 179.95)
    assert story(page).endswith("2021-07-01 20:00 to 21:00 UTC: 1 h 00 min.")
    click(page, -30.05, 180.08)
    assert page.inner_text("#ship-name") == "SEA <!-- PÉARL"
    assert story(page) == "Under way, 2021-07-02 00:30 to 01:00 UTC: 30 min, 5.0 nm."
    page.click("#close")
    page.get_by_label("Silences").check()
    click(page, -30.05, 179.99)
    assert story(page).startswith("Unheard, 2021-07-01 20:30 to 2021-07-02 00:30 UTC: 4 h 00 min")


def test_a_row_selects_its_ship_and_shows_its_timeline_as_a_bar(page):
    assert pixels(page, TANKER) > 100
    page.click("#vessels tbody tr:first-child td:last-child")
    assert page.inner_text("#ship-name") == HOSTILE
    assert pixels(page, TANKER) == 0 < pixels(page, CARGO)
    assert 0 <= page.locator("#map").bounding_box()["y"] < 100
    assert bar(page) == [
        ("stopped", 60), ("under_way", 60), ("stopped", 30), ("under_way", 60), ("stopped", 60),
    ]  # fmt: skip
    page.locator("#bar .stopped").nth(1).click()
    assert "at East, 2021-07-02 00:30 to 00:59 UTC" in story(page)
    page.click("#later")
    assert story(page).startswith("Under way, 2021-07-02 00:59 to 02:00")
    assert pixels(page, HALO) > 1000
    page.click("#earlier")
    assert "at East" in story(page)
    page.click("#close")
    page.click("#whole")
    assert story(page) is None and pixels(page, TANKER) > 0


def test_a_row_of_any_table_leads_to_its_place_on_the_map(page):
    for table, ship, lon in [
        ("places", None, WEST),
        ("port-calls", HOSTILE, WEST),
        ("routes", None, (WEST + EAST) / 2),
        ("gates", None, 179.95),
        ("gate-crossings", HOSTILE, 179.95),
        ("zones", None, WEST),
        ("zone-visits", HOSTILE, WEST),
        ("encounters", HOSTILE, (WEST + EAST) / 2),
    ]:
        page.click(f"#{table} tbody button")
        assert (story(page) and page.inner_text("#ship-name")) == ship, table
        assert page.evaluate("map.getCenter().lng") % 360 == pytest.approx(lon, abs=0.003), table
        assert pixels(page, HALO, "#map .names") > 50, table
    assert "shown with =SUM" in page.inner_text("#ship-about")
    page.click("#whole")
    assert page.evaluate("map.getCenter().lat") == pytest.approx(-30.01, abs=0.003)


def test_each_layer_can_be_switched(page):
    # The stops: two on one spot at the west pier, the east pier, and the moored ship.
    for label, count, least, most in [
        ("Stops", lambda: pixels(page, INK), 3, 60),
        ("Arrows", lambda: page.evaluate("drawn.arrows.length"), 4, 40),
        ("Zones and gates", lambda: pixels(page, ZONE, "#map .names"), 200, 5000),
        ("Encounters", lambda: pixels(page, "#d6007e"), 10, 60),
        ("Lines sailed", lambda: pixels(page, CARGO), 300, 5000),
    ]:
        assert least <= count() <= most, label
        page.locator("#layers").get_by_label(label).uncheck()
        assert count() == 0, label
    assert page.evaluate("drawn.labels") == ["<i>West", "East"]
    page.get_by_label("Place names").uncheck()
    assert page.evaluate("drawn.labels") == []


def test_arrows_point_the_way_that_the_ship_went(page):
    for name, east in (("pearl", 1), ("sum", -1)):
        page.fill("#search", name)
        cosines = page.evaluate("drawn.arrows.map(({ angle }) => Math.cos(angle))")
        assert cosines and cosines == pytest.approx([east] * len(cosines), abs=0.01)


def test_the_density_holds_the_hours_under_way_that_the_filters_leave(page):
    hours = "drawn.cells.reduce((sum, cell) => sum + cell.hours, 0)"
    assert page.is_hidden("#density-key")
    page.get_by_label("Density").check()
    assert page.evaluate(hours) == pytest.approx(2 + 1 + 1, abs=0.05)
    assert page.is_visible("#density-key") and pixels(page, CARGO) == 0
    # At 10 knots, a ship spends 1/18.52 hours on each kilometre.
    page.get_by_label("Cargo").uncheck()
    page.get_by_label("Sailing").uncheck()
    cells = sorted(page.evaluate("drawn.cells.map(({ hours, perKm2 }) => hours * perKm2)"))
    assert cells[len(cells) // 2] ** 0.5 == pytest.approx(1 / 18.52, rel=0.3)
    page.select_option("#day", "2021-07-02")
    assert page.evaluate(hours) == pytest.approx(0.5, abs=0.01)


def test_a_day_cuts_the_lines_at_midnight(page):
    page.fill("#search", "sum")
    for day, found, gone in (("2021-07-01", 180.01, 179.98), ("2021-07-02", 179.98, 180.01)):
        page.select_option("#day", day)
        click(page, -30.002, found)
        assert story(page).startswith("Under way")
        page.keyboard.press("Escape")
        page.locator("#layers").get_by_label("Encounters").uncheck()
        click(page, -30.002, gone)
        assert story(page) is None


def test_the_methods_tracks_say_why_they_began_and_ended(page):
    page.get_by_label("Tracks", exact=True).check()
    click(page, -30.05, 179.9)
    shown = facts(page)
    del shown["Hull area"]
    assert shown == {
        "Track": "211000002000001",
        "Began": "2021-07-01 20:00:00 UTC",
        "Why it began": "the vessel's first usable report",
        "Ended": "2021-07-01 20:30:00 UTC",
        "Why it ended": "time gap too long",
        "Reports": "31",
        "Length": "5.00 nm",
        "Mean speed": "10.0 kn",
        "Course change": "0.0° on average",
    }
    page.click("#later")
    assert facts(page)["Why it began"] == "time gap too long"
    page.get_by_label("Dropped reports").check()
    page.evaluate("void map.setView([-30.08, 180.1], 11)")
    click(page, -30.08, 180.1)
    assert story(page) == "Report dropped at 2021-07-02 01:00:00 UTC: fits neither neighbour."


def test_the_buttons_zoom_and_online_tiles_can_be_switched_off(
    browser, harbour, tmp_path, no_figures
):
    url = "https://tiles.invalid/{z}/{x}/{y}.png"
    page = browser.new_page(offline=True)
    picture = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'
    page.route(
        "https://tiles.invalid/**",
        lambda route: route.fulfill(body=picture, content_type="image/svg+xml"),
    )
    page.goto(written(harbour, tmp_path / "r.html", tiles=url, tiles_credit="<b>Mine").as_uri())
    page.wait_for_selector("img.leaflet-tile-loaded")
    assert "<b>Mine" in page.inner_text(".leaflet-control-attribution")
    page.get_by_label("Online base map").uncheck()
    assert page.locator("img.leaflet-tile").count() == 0
    zoom = page.evaluate("map.getZoom()")
    for label, step in (("Zoom in", 1), ("Zoom out", 0)):
        page.get_by_label(label).click()
        assert page.evaluate("map.getZoom()") == zoom + step
    page.close()


def test_with_no_timeline_the_tracks_stand_in_for_it(browser, tmp_path, no_figures):
    """Off Esbjerg, one ship sails 10 nm, and a rule rejects the other's track."""
    go = {"lat": 55.45, "lon": 8.3, "step_s": 60}
    ships = follow((3600, 10, 270), mmsi=1, **go) + follow((600, 10, 180), mmsi=2, **go)
    settings = {"tracks_only": True, "method": "none", "min_points": 20}
    with built(tmp_path / "ais.duckdb", ships, **settings) as database:
        database.report(tmp_path / "report.html")
    with opened(browser, tmp_path / "report.html") as page:
        assert headline(page) == {"Ships with a track": "1", "Miles sailed": "10"}
        assert cells(page, "vessels", "Ship", "In tracks") == [("1", "1 h 00 min")]
        page.evaluate("void map.setView([55.45, 8.3], 11)")
        assert "Esbjerg" in page.evaluate("drawn.labels")
        assert pixels(page, LAND, "#map .coast") > 10_000
        click(page, 55.43, 8.3)
        assert story(page) is None
        page.get_by_label("Rejected tracks").check()
        click(page, 55.43, 8.3)
        assert facts(page)["Rejected by"] == "min_points"


def test_a_snapshot_shows_each_ship_and_counts_no_calls(browser, tmp_path, no_figures):
    with built(
        tmp_path / "ais.duckdb", [report(0, -30.0, 170 + n / 10, n, mmsi=n) for n in (1, 2)]
    ) as db:
        db.report(tmp_path / "report.html")
    with opened(browser, tmp_path / "report.html") as page:
        assert headline(page) == {"Ships": "2"}
        click(page, -30.0, 170.2)
        assert page.inner_text("#ship-name") == "2" and "too seldom" in story(page)


def test_with_nothing_to_draw_the_page_still_works(browser, tmp_path, no_figures):
    with built(tmp_path / "ais.duckdb", [report(0, lat=None)]) as database:
        database.report(tmp_path / "report.html")
    with opened(browser, tmp_path / "report.html") as page:
        assert "no ship to show" in page.inner_text("main")
        assert cells(page, "vessels", "Ship", "Sailed, nm") == [("211000001", "–")]
        page.fill("#search", "9")
        assert headline(page)["Ships"] == "0"
