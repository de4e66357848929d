"""The tables and the filters, in headless Chromium. See `support.harbour`."""

from pathlib import Path

import pytest

from aisduck import Database
from aisduck.analysis.filters.options import Filters
from aisduck.report.room import Room
from tests.report.support import (
    CHINESE,
    FORMULA,
    GLIMPSED,
    HOSTILE,
    cells,
    downloaded,
    headline,
    opened,
    written,
)
from tests.support import column

DATA = Path(__file__).parents[2] / "data"
PEARL = "SEA <!-- PÉARL"
TABLES = "places port-calls routes vessels gates gate-crossings zones zone-visits encounters"


def names(page):
    return [name for (name,) in cells(page, "vessels", "Ship")]


def test_it_opens_on_what_happened(page):
    assert page.inner_text("#period") == "2021-07-01 20:00 to 2021-07-02 03:00 UTC"
    assert headline(page) == {
        "Ships": "5",
        "Miles sailed": "40",
        "Port calls": "3",
        "Places": "2",
        "Crossings": "3",
        "Zone visits": "3",
        "Encounters": "1",
    }
    assert page.locator("h2").all_inner_texts() == [
        *("Port calls", "Busiest routes", "Vessels", "Gates", "Zones", "Encounters"),
        *("Data quality", "The method and its figures"),
    ]
    assert cells(page, "places", "Place", "Calls", "Ships", "Seen whole", "Their median stay") == [
        ("<i>West", "2", "1", "0", "–"),
        ("East", "1", "1", "1", "29 min"),
    ]
    assert cells(page, "port-calls", "Arrived", "Seen") == [
        ("2021-07-01 22:30", "only leaving"),
        ("2021-07-02 00:30", "whole"),
        ("2021-07-02 02:00", "only arriving"),
    ]
    assert sorted(cells(page, "routes", "From", "To", "Trips", "Median distance, nm")) == [
        ("<i>West", "East", "1", "10.0"),
        ("East", "<i>West", "1", "10.0"),
    ]
    assert cells(page, "gates", "Gate", "Day, UTC", "Crossings", "Ships", "Going east") == [
        ("Sound", "2021-07-01", "1", "1", "1"),
        ("Sound", "2021-07-02", "2", "2", "0"),
        ("Idle", "–", "0", "0", "0"),
    ]
    assert cells(page, "gates", "Hours covered") == [("4.0",), ("3.0",), ("–",)]
    assert cells(page, "encounters", "Ship", "Other ship", "Kind", "Distance, m") == [
        (HOSTILE, FORMULA, "close approach", "222")
    ]
    assert (PEARL, "10.0", "1 h 00 min", "4 h 00 min") in cells(
        page, "vessels", "Ship", "Sailed, nm", "Under way", "Unheard"
    )


def test_names_stay_text(page):
    assert page.inner_text("h1") == page.title() == "Q3 <u>piers</u> 港"
    page.click("#port-calls tbody button")
    assert "at <i>West" in page.inner_text("#story")
    assert page.locator("b, i, u").count() == 0
    name, rows = downloaded(page, "vessels")
    assert name == "vessels.csv"
    assert {row["name"] for row in rows} == {HOSTILE, PEARL, f"'{FORMULA}", CHINESE, ""}


def test_chinese_japanese_and_korean_are_drawn_in_the_pages_own_font(page):
    page.fill("#search", "远洋")
    page.evaluate("Promise.all([...document.fonts].map((font) => font.load().then(() => 0)))")
    page.screenshot()
    tools = page.context.new_cdp_session(page)
    tools.send("DOM.enable")
    tools.send("CSS.enable")
    root = tools.send("DOM.getDocument")["root"]["nodeId"]
    for selector, n_characters in (("h1", 1), ("#vessels tbody button", 4)):
        node = tools.send("DOM.querySelector", {"nodeId": root, "selector": selector})
        fonts = tools.send("CSS.getPlatformFontsForNode", node)["fonts"]
        assert [font["glyphCount"] for font in fonts if font["isCustomFont"]] == [n_characters]


def test_every_column_sorts_both_ways_with_the_unknown_last(page):
    heads = page.locator("#vessels thead")
    heads.get_by_text("Present from").click()
    assert names(page)[2:] == [HOSTILE, FORMULA, str(GLIMPSED)]
    for order, expected in (
        ("descending", "20.0 10.0 10.0 0.0 –"),
        ("ascending", "0.0 10.0 10.0 20.0 –"),
    ):
        heads.get_by_text("Sailed").click()
        assert [nm for (nm,) in cells(page, "vessels", "Sailed, nm")] == expected.split()
        assert heads.locator("[aria-sort]").get_attribute("aria-sort") == order
    heads.get_by_text("Type").click()
    kinds = ["Cargo", "Fishing", "Sailing", "Tanker", "Unknown type"]
    assert [row["type"] for row in downloaded(page, "vessels")[1]] == kinds
    sorts = """heads => heads.map((head) => [0, 1].map(() => {
        head.firstChild.click();
        return head.ariaSort;
    }).sort().join())"""
    assert set(page.locator(".part thead th").evaluate_all(sorts)) == {"ascending,descending"}


def test_time_type_and_name_filter_the_figures_and_the_tables(page):
    page.select_option("#day", "2021-07-01")
    assert list(headline(page).values()) == ["4", "15", "1", "1", "1", "1", "1"]
    assert "from 2021-07-01 00:00 UTC; before 2021-07-02 00:00 UTC" in page.inner_text("#status")
    page.fill("#from", "2021-07-01T21:30")
    assert page.input_value("#day") == "other"
    assert page.inner_text("#period") == "2021-07-01 21:30 to 2021-07-02 00:00 UTC"
    assert cells(page, "gates", "Hours covered")[0] == ("2.5",)
    assert sorted(names(page)) == sorted([HOSTILE, FORMULA])  # The tanker is unheard.
    page.fill("#to", "2021-07-01T21:00")
    assert "The end must come after the start" in page.inner_text("#status")
    assert headline(page)["Ships"] == "0"
    page.click("#reset")
    assert (page.inner_text("#status"), len(names(page))) == ("", 5)

    page.get_by_label("Cargo").uncheck()
    assert list(headline(page).values()) == ["4", "20", "0", "0", "1", "0", "1"]
    assert page.inner_text("#places .count") == "None."
    page.click("#none")
    assert names(page) == []
    page.click("#all")
    page.fill("#search", "211000001, 211000002")
    assert names(page) == [HOSTILE, PEARL]
    for typed, name in (("pearl", PEARL), ("211000002", PEARL), ("远洋", CHINESE)):
        page.fill("#search", typed)
        assert names(page) == [name]
    page.keyboard.press("Enter")
    assert page.inner_text("#ship-name") == CHINESE


def test_it_works_by_keyboard(page):
    def focused():
        return page.evaluate("document.activeElement.id || document.activeElement.textContent")

    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    assert headline(page)["Ships"] == "4"
    page.keyboard.press("ArrowUp")
    unreachable = """() => [...document.querySelectorAll('button, input, select, summary, #map')]
        .filter((control) => control.tabIndex < 0).length"""
    assert page.evaluate(unreachable) == 0
    page.focus("#vessels thead th:last-child button")
    for key in ("Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    assert (focused(), page.inner_text("#ship-name")) == ("bar", HOSTILE)
    for key, start in (("End", "02 02:00"), ("ArrowLeft", "02 00:59"), ("Home", "01 22:30")):
        page.keyboard.press(key)
        assert f"2021-07-{start} to" in page.get_attribute("#bar", "aria-valuetext")
    page.press("#back", "Enter")
    assert focused() == HOSTILE
    page.keyboard.press("Space")
    page.keyboard.press("Escape")
    assert page.is_hidden("#ship") and focused() == HOSTILE
    zoom = page.evaluate("map.getZoom()")
    page.press("#map", "-")
    assert page.evaluate("map.getZoom()") == zoom - 1
    assert page.is_hidden("#ledgers") and page.is_hidden("#thresholds")
    page.press("#method > summary", "Enter")
    sizes = page.evaluate("[...document.images].map((image) => image.naturalWidth > 500)")
    assert page.is_visible("#thresholds") and sizes == [True] * 5


def test_it_fits_a_phone(browser, file):
    phone = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
    with opened(browser, file, **phone) as page:
        page.tap("#quality > summary")
        page.tap("#method > summary")
        page.tap("#vessels tbody button")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        bar = page.locator("#bar").bounding_box()
        assert bar["y"] + bar["height"] < 740 and page.locator("#map").bounding_box()["y"] >= 0


def test_on_paper_it_has_its_map_its_filters_in_words_and_whole_rows(page):
    page.select_option("#day", "2021-07-02")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 1000})
    assert page.is_hidden("#day") and page.is_hidden("#vessels .tools button:last-child")
    assert page.is_visible("#ledgers") and page.is_visible("#status")
    assert page.locator("#paper").bounding_box()["width"] == pytest.approx(700, abs=1)
    assert page.evaluate("byId('paper').toDataURL().length") > 10_000
    assert page.evaluate("document.documentElement.scrollWidth") == 700
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.is_hidden("#ledgers")


def test_a_sample_is_called_one_and_gives_no_total(browser, harbour, tmp_path, no_figures):
    with opened(browser, written(harbour, tmp_path / "r.html", Room(rows=2, lines=3))) as page:
        assert "port calls is a sample: 2 of 3" in page.inner_text("#samples")
        assert "The map shows a sample" in page.inner_text("#samples")
        assert headline(page)["Port calls"] == "3"
        assert cells(page, "places", "Calls") == [("2",), ("1",)]
        assert "holds only 2 of all 3" in page.inner_text("#port-calls .count")
        assert downloaded(page, "port-calls")[0] == "port_calls_sample.csv"
        page.select_option("#day", "2021-07-02")
        assert headline(page)["Port calls"] == headline(page)["Ships"] == "–"
        assert cells(page, "places", "Calls") == []
        assert "cannot count these" in page.inner_text("#places .count")


def same_filtered_either_way(browser, database, folder, start, end, kind=None):
    """The page's filters against the command's: JavaScript against SQL. Returns the tables."""
    found = []
    for filters in (Filters(), Filters(start=start, end=end, ship_type=kind)):
        with opened(browser, written(database, folder / "r.html", filters=filters)) as page:
            if not filters:
                page.click("#vessels >> text=Show more")
                assert len(names(page)) == 110
                page.click("#vessels >> text=Show fewer")
                assert len(names(page)) == 10
                page.fill("#from", start)
                page.fill("#to", end)
                if kind:
                    page.click("#none")
                    page.get_by_label(kind).check()
            found.append({name: downloaded(page, name)[1] for name in TABLES.split()})
    for name in TABLES.split():
        ours, theirs = (sorted(map(comparable, each[name]), key=str) for each in found)
        assert len(ours) == len(theirs) > 0, name
        for one, other in zip(ours, theirs, strict=True):
            assert one == pytest.approx(other, abs=0.0021), name
    return found[0]


def comparable(row):
    return {key: float(v) if key.endswith(("_nm", "_hours")) and v else v for key, v in row.items()}


def asked(path, source):
    database = Database(path)
    database.load(source)
    database.build()
    database.add_zones(DATA / "ny_zones.geojson", places=False)
    database.find_encounters(distance=300)
    return database


def test_the_page_filters_as_the_command_does(browser, tmp_path, no_figures):
    start, end = "2020-06-30T00:15", "2020-06-30T00:45"
    with asked(tmp_path / "ais.duckdb", DATA / "noaa_ny_harbor.csv.gz") as database:
        tables = same_filtered_either_way(browser, database, tmp_path, start, end, "Passenger")
        query = """
            select count(*) from port_calls join vessels using (mmsi)
            where ship_category = 'PASSENGER' and departure_ts > ? and arrival_ts < ?
        """
        assert [len(tables["port-calls"])] == column(database, query, start, end)


@pytest.mark.slow
def test_so_it_does_with_a_day_of_ferries(browser, corpus, tmp_path, no_figures):
    with asked(tmp_path / "ais.duckdb", corpus / "long" / "ny_ferries.csv.gz") as database:
        day = "2020-12-02T00:00", "2020-12-03T00:00"
        tables = same_filtered_either_way(browser, database, tmp_path, *day)
        query = "select count(*) from gate_crossings where ts::date = '2020-12-02'"
        assert [sum(int(row["crossings"]) for row in tables["gates"])] == column(database, query)
