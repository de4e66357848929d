"""The settings that every connection gets."""

import pytest

from aisduck.engine.connection import connect, memory_bytes
from aisduck.errors import UsageError


@pytest.mark.parametrize(
    ("limit", "mib"), [("400MiB", 400), ("1GiB", 1024), ("1.125GiB", 1024), ("10GiB", 7680)]
)
def test_duckdb_gets_75_percent_of_a_large_memory_limit_but_at_least_a_gibibyte(limit, mib):
    with connect(memory_limit=limit) as con:
        assert memory_bytes(con) == mib * 2**20


@pytest.mark.parametrize("limit", ["-1GB", " -500MB", "-much"])
def test_a_negative_size_is_not_taken_as_no_limit(limit):
    with pytest.raises(UsageError, match="is not a size"):
        connect(memory_limit=limit)


@pytest.mark.parametrize("limit", ["-1", "none"])
def test_duckdbs_own_words_lift_the_limit(limit):
    with connect(memory_limit=limit) as con:
        assert memory_bytes(con) > 2**50
