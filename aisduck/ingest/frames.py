"""Tables that are in memory already: of Arrow, pandas, Polars or DuckDB."""

import hashlib
from typing import Any

import pyarrow as pa

from aisduck.errors import UsageError
from aisduck.ingest import registry


def is_table(given: object) -> bool:
    """Whether it is a table, and not a path or a collection of paths, such as a Series."""
    return hasattr(type(given), "columns") or hasattr(type(given), "schema")


def as_arrow(table: Any) -> pa.Table:
    """Any of them as an Arrow table."""
    if any(kind.__module__.startswith("pandas") for kind in type(table).__mro__):
        return _from_pandas(table)
    try:
        return pa.table(table)
    except (TypeError, ValueError) as error:
        raise UsageError(f"Cannot read a {type(table).__name__} as a table: {error}") from error


def _from_pandas(frame: Any) -> pa.Table:
    if hasattr(frame, "to_wkb"):
        frame = (frame.to_crs(4326) if frame.crs else frame).to_wkb()
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for _, column in frame.items():
        try:
            columns.append(pa.array(column, from_pandas=True))
        except (pa.ArrowException, OverflowError):
            # Numbers and text in one column.
            columns.append(pa.array(column.astype("string"), from_pandas=True))
    return pa.table(columns, [str(name) for name in frame.columns])


def identify(table: pa.Table, name: str | None) -> registry.Sighting:
    """A table is known by its Arrow form, in pieces of a fixed size. So is one with no name."""
    digest, size = hashlib.sha256(repr(table.column_names).encode()), 0
    for start in range(0, len(table), 65_536):
        for batch in table.slice(start, 65_536).combine_chunks().to_batches():
            parts = [batch.serialize()]
            for column in batch.columns:
                if pa.types.is_dictionary(column.type):
                    parts.append(pa.record_batch([column.dictionary], ["words"]).serialize())
            for part in parts:
                digest.update(part)
                size += part.size
    name = f"<table {digest.hexdigest()[:8]}>" if name is None else name
    return registry.Sighting(name, None, digest.digest(), size, digest.hexdigest())
