"""Columns as NumPy arrays, on their way out of DuckDB and back in."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from aisduck.engine.connection import Connection

Columns = dict[str, NDArray[Any]]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def fetch(con: Connection, query: str) -> Columns:
    """A result without NULLs, column by column."""
    return {name: np.asarray(column) for name, column in con.execute(query).fetchnumpy().items()}


@contextmanager
def lend(con: Connection, name: str, columns: Columns) -> Iterator[None]:
    """Let the connection read columns of numbers as the table `name`, without a copy."""
    # `pa.array` would import pandas, which takes longer than most builds.
    arrays = [
        pa.Array.from_buffers(pa.from_numpy_dtype(c.dtype), len(c), [None, pa.py_buffer(c)])
        for c in (c.view(np.uint8) if c.dtype == bool else c for c in columns.values())
    ]
    con.register(name, pa.Table.from_arrays(arrays, list(columns)))
    try:
        yield
    finally:
        con.unregister(name)


def changes(values: NDArray[Any]) -> Flags:
    """Where a run of equal values starts."""
    return np.append(True, values[1:] != values[:-1])[: len(values)]


def run_ends(starts: Flags) -> Flags:
    """Where runs end, given where they start."""
    return np.roll(starts, -1)
