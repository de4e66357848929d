"""DuckDB's measures on the globe read latitude first, unless they are told otherwise."""

import pytest

from aisduck import Database

# A degree of longitude on the 60th parallel is 55.8 km; one of latitude is twice that.
LINE = "'LINESTRING (0 60, 1 60)'::geometry"


def test_a_query_that_would_swap_the_axes_warns_and_its_advice_is_right(caplog):
    with Database(":memory:") as database:

        def km(query):
            caplog.clear()
            return database.query(query)[0][0].as_py() / 1000

        assert km(f"select ST_Length_Spheroid ({LINE})") > 110
        advice = caplog.text.partition("begin with: ")[2]
        flipped = f"select st_length_spheroid(st_flipcoordinates({LINE}))"
        plain = f"select st_length_spheroid({LINE})"
        for query in (flipped, advice + plain, plain):
            assert km(query) == pytest.approx(55.8, abs=0.05) and not caplog.text
