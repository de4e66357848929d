"""Reads and writes Parquet files at exact paths."""

import glob
from collections.abc import Iterable
from pathlib import Path

from aisduck.engine.connection import Connection
from aisduck.engine.templates import literal


def parquet_query(paths: Iterable[Path], pattern: str = "", *, by_name: bool = False) -> str:
    """The query for the rows of these files, or of those that match `pattern` in these folders.

    `by_name` lets their columns differ, at the cost of opening every file to plan the query.
    """
    # DuckDB reads every path as a pattern, and a `name=value` in one as a column.
    patterns = [glob.escape(str(path)) + (pattern and f"/{pattern}") for path in paths]
    options = "hive_partitioning = false" + ", union_by_name = true" * by_name
    return f"select * from read_parquet({literal(patterns)}, {options})"


def write_parquet(con: Connection, query: str, path: Path) -> None:
    """Write a query's rows, in their order."""
    # A larger dictionary takes long to try on coordinates and times, and saves nothing.
    con.execute(f"copy ({query}) to {literal(path)} (format parquet, dictionary_size_limit 4096)")
