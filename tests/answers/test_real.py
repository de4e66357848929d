"""Known answers on real traffic."""

import itertools
import math

import pyais
from pytest import approx

from aisduck import Database
from tests.answers.support import line, write_zones
from tests.support import column, rows
from tests.test_known_answers import SAMPLE


def run(path, **options):
    database = Database(":memory:", threads=2)
    database.load(path, **options)
    database.build(method="none")
    return database


def test_the_staten_island_ferries(corpus, tmp_path):
    known = {366952790: approx(104, rel=0.05), 367000150: approx(63, rel=0.05)}
    with run(corpus / "long" / "ny_ferries.csv.gz") as database:
        trips = """
            select mmsi, count(*) from port_calls join places on previous_place_id = places.place_id
            where list_sort([name, place_name]) = ['New York City', 'Tompkinsville Si'] group by all
        """
        found = dict(rows(database, trips))
        assert {mmsi: found[mmsi] for mmsi in known} == known
        gate = line([-74.09, 40.67], [-74.0, 40.67])
        database.add_zones(write_zones(tmp_path / "z.geojson", bay=gate))
        found = dict(rows(database, "select mmsi, count(*) from gate_crossings group by all"))
        assert {mmsi: found[mmsi] for mmsi in known} == known


def test_the_ports_of_guadeloupe(corpus):
    with run(corpus / "raw" / "guadeloupe.log") as database:
        named = rows(database, "select name, country from places where name is not null order by 1")
        assert named == [("Grand-Bourg", "GP"), ("Pointe A Pitre", "GP"), ("Saint-François", "GP")]
        query = "select place_name from port_calls where mmsi = 228008600 order by arrival_ts"
        ends = column(database, query)
        assert ends == ends[:2] * 3 and set(ends) == {"Grand-Bourg", "Pointe A Pitre"}
        silent = (
            "select place_name from port_calls where mmsi = 329003100 and unheard_s > 9.5 * 3600"
        )
        assert column(database, silent) == ["Pointe A Pitre"]


def test_the_terminals_of_new_york():
    terminals = {
        "Tompkinsville Si": (40.644, -74.073),  # St. George
        "New York City": (40.7008, -74.013),  # Whitehall
        "Newark": (40.685, -74.145),
        "Brooklyn": (40.668, -74.012),  # Erie Basin
        "Jersey City": (40.711, -74.043),  # Morris Canal
    }
    query = """
        select distinct name from stops left join places using (place_id)
        where abs(stops.lat - ?) < 0.005 and abs(stops.lon - ?) < 0.007
    """
    with run(SAMPLE) as database:
        for name, position in terminals.items():
            assert column(database, query, *position) == [name]


def test_a_line_across_the_seine_counts_what_a_plain_loop_does(corpus, tmp_path):
    path, heard = corpus / "raw" / "vernon_20160331.log", {}
    for text in path.read_text(errors="replace").splitlines():
        sentence = text[text.find("!") :].strip().encode()
        if sentence.startswith(b"!AIVDM,1,1,") and sentence.split(b",")[5][:1] in b"123B":
            message = pyais.NMEAMessage(sentence)
            fix = message.decode() if message.is_valid else None
            if fix and fix.lat and fix.lon and math.dist((fix.lat, fix.lon), (49.1, 1.47)) < 1:
                heard.setdefault(fix.mmsi, []).append(fix.lon > 1.47)
    expected = sorted(
        (mmsi, "east" if now else "west")
        for mmsi, sides in heard.items()
        for before, now in itertools.pairwise(sides)
        if before != now
    )
    with run(path, timezone="Europe/Paris") as database:
        database.add_zones(
            write_zones(tmp_path / "z.geojson", vernon=line([1.47, 49], [1.47, 49.2]))
        )
        assert rows(database, "select mmsi, direction from gate_crossings order by all") == expected
    assert len(expected) > 20
