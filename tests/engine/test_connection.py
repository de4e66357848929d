"""The settings that every connection gets."""

import pytest

from aisduck.engine.connection import connect, memory_bytes


@pytest.mark.parametrize(
    ("limit", "mib"), [("400MiB", 400), ("1GiB", 1024), ("1.125GiB", 1024), ("10GiB", 7680)]
)
def test_duckdb_gets_75_percent_of_a_large_memory_limit_but_at_least_a_gibibyte(limit, mib):
    with connect(memory_limit=limit) as con:
        assert memory_bytes(con) == mib * 2**20
