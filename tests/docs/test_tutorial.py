"""The numbers that the tutorial shows, against a plain count of the sample that uses no aisduck.

test_examples.py proves that aisduck prints them.
"""

import csv
import gzip
import json
import lzma
import math
import re
from collections import Counter, defaultdict
from datetime import datetime
from functools import cache
from itertools import groupby, pairwise
from statistics import median

import pytest
from shapely import LineString, Point
from shapely.geometry import shape

from tests.docs.pages import ROOT, examples, text


@cache
def commands():
    return [each for each in examples(text("docs/tutorial.md")) if each.language == "sh"]


def command(words):
    return next(each for each in commands() if words in each.code)


def table(words):
    """The rows under the command that has these words."""
    lines = [line.strip("│").split("│") for line in command(words).shown if line.startswith("│")]
    header, _, *rows = [[cell.strip() for cell in line] for line in lines]
    return [dict(zip(header, row, strict=True)) for row in rows]


@cache
def ships():
    """Each MMSI's (time, (lon, lat)), in order."""
    found = defaultdict(list)
    with gzip.open(ROOT / "data" / "noaa_ny_december.csv.gz", "rt") as file:
        for row in csv.DictReader(file):
            place = float(row["LON"]), float(row["LAT"])
            found[row["MMSI"]].append((datetime.fromisoformat(row["BaseDateTime"]), place))
    return {mmsi: sorted(reports) for mmsi, reports in found.items()}


def metres(one, other):
    east = (one[0] - other[0]) * math.cos(math.radians(one[1]))
    return 111_195 * math.hypot(east, one[1] - other[1])


def test_both_questions_are_answered_within_ten_commands():
    assert len(commands()) <= 10


def test_the_crossings_of_each_day():
    gate = shape(json.loads(re.search(r"\{.*\}", command("cat >").code, re.DOTALL)[0])["geometry"])
    (x0, y0), (x1, y1) = gate.coords

    def is_north(place):
        return place[1] > y0 + (place[0] - x0) * (y1 - y0) / (x1 - x0)

    crossings, crossers = Counter(), defaultdict(set)
    for mmsi, reports in ships().items():
        for (_, start), (time, end) in pairwise(reports):
            if is_north(start) != is_north(end) and gate.intersects(LineString([start, end])):
                crossings[str(time.date()), is_north(end)] += 1
                crossers[str(time.date())].add(mmsi)
    shown = {
        row["day"]: [int(row[name]) for name in ("north", "south", "ships")]
        for row in table("from gate_crossings")
    }
    assert shown == {
        day: [crossings[day, True], crossings[day, False], len(mmsis)]
        for day, mmsis in crossers.items()
    }


def test_the_wait_in_the_anchorage():
    zone = shape(json.loads(text("data/ny_anchorage.geojson"))["geometry"])
    west, south, east, north = zone.bounds

    def is_inside(report):
        lon, lat = report[1]
        return west < lon < east and south < lat < north and zone.contains(Point(lon, lat))

    stays = [
        (mmsi, (run[-1][0] - run[0][0]).total_seconds() / 3600)
        for mmsi, reports in ships().items()
        for run in (list(run) for inside, run in groupby(reports, is_inside) if inside)
    ]
    [(mmsi, hours)] = [stay for stay in stays if stay[1] > 1]
    [visit], anchored = table("from zone_visits"), table("anchor_s")[0]
    assert (anchored["mmsi"], anchored["name"]) == (mmsi, visit["name"])
    assert float(visit["hours"]) == pytest.approx(hours, abs=0.1)
    # The ship also sails in and out.
    assert hours - 0.5 < float(anchored["hours_at_anchor"]) < hours


def ports():
    """The listed ports about New York: (name, (lon, lat), reach), as docs/port_calls.md has it."""
    reaches = {"L": 12_000, "M": 7000, "S": 4000, "V": 3000, "P": 2500}
    with lzma.open(ROOT / "aisduck" / "answers" / "ports.csv.xz", "rt", encoding="utf-8") as file:
        rows = [row for row in csv.reader(file) if row[0] == "US" and row[3] in reaches]
    found = [(row[2], (int(row[5]) / 60, int(row[4]) / 60), reaches[row[3]]) for row in rows]
    return [port for port in found if metres(port[1], (-74, 40.7)) < 50_000]


def test_the_calls_at_each_place():
    """A halt is a leg under 1 kn, and a call is a ship's halts on end at the nearest port.

    That also takes a pause in a fairway for a call, so it finds somewhat more.
    """
    listed = ports()

    @cache
    def port(place):
        share, name = min((metres(place, at) / reach, name) for name, at, reach in listed)
        return name if share <= 1 else None

    calls = defaultdict(list)
    for mmsi, reports in ships().items():
        halts = [
            (port((round(end[0], 3), round(end[1], 3))), began, ended)
            for (began, start), (ended, end) in pairwise(reports)
            if metres(start, end) < (ended - began).total_seconds() * 1852 / 3600
        ]
        for name, run in groupby(halts, lambda halt: halt[0]):
            run = list(run)
            calls[name].append((mmsi, (run[-1][2] - run[0][1]).total_seconds() / 60))
    named = {
        row["place_name"]: row for row in table("median_minutes") if row["place_name"] != "NULL"
    }
    assert len(named) >= 5
    for name, row in named.items():
        assert 0.85 * len(calls[name]) <= int(row["calls"]) <= len(calls[name])
        assert int(row["ships"]) <= len({mmsi for mmsi, _ in calls[name]})
    minutes = median(minutes for _, minutes in calls["Belle Harbor"])
    assert float(named["Belle Harbor"]["median_minutes"]) == round(minutes)
