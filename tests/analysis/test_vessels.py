"""Finding a vessel by what a user remembers of it."""

import numpy as np
import pytest

from aisduck import AisduckError
from tests.support import built, northbound

NAMES = {
    211000001: "ANDREW J. BARBERI",
    211000002: "MARIA",
    211000003: "MARIA THERESA",
    244670316: "TUG 42",
    266123456: "GÖTA ÄLV",
    305987654: "<b>100%</b>",
}


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    positions = [row for mmsi in NAMES for row in northbound(3, mmsi=mmsi)]
    statics = [{"mmsi": mmsi, "name": name} for mmsi, name in NAMES.items()]
    with built(tmp_path_factory.mktemp("names") / "a.duckdb", positions, statics) as database:
        yield database


@pytest.mark.parametrize(
    ("given", "mmsi", "is_guess"),
    [
        (211000002, 211000002, False),
        (np.float64(211000002), 211000002, False),
        ("maria", 211000002, False),
        ("andrew j barberi", 211000001, False),
        ("barberi", 211000001, True),
        (" Theres ", 211000003, True),
        ("gota", 266123456, True),
    ],
)
def test_one_match_is_taken_and_a_part_is_said_to_be(database, caplog, given, mmsi, is_guess):
    assert database.explain(given).vessel["mmsi"] == mmsi
    assert (NAMES[mmsi] in caplog.text) == is_guess


@pytest.mark.parametrize(
    ("given", "words", "listed"),
    [
        ("mari", "2 vessels have 'mari'", {211000002, 211000003}),
        ("barbery", "Did you mean", {211000001}),
        ("244670361", "Did you mean", {244670316}),
        ("26612", "Did you mean", {266123456}),
        (42, "Did you mean", {244670316}),
        ("zzz", "List them", set()),
        ("%", "List them", set()),
        ("", "List them", set()),
        ("x' or true --", "List them", set()),
        (10**30, "List them", set()),
    ],
)
def test_doubt_is_an_error_that_lists_the_candidates(database, given, words, listed):
    with pytest.raises(AisduckError, match=words) as raised:
        database.explain(given)
    assert {mmsi for mmsi in NAMES if f"{mmsi}  " in str(raised.value)} == listed


def test_a_name_stays_text_in_a_notebook(database):
    html = database.explain(305987654)._repr_html_()
    assert "&lt;b&gt;100%&lt;/b&gt;" in html and "<b>" not in html
