"""Tables that are in memory already: of Arrow, pandas, Polars or DuckDB."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import pyarrow as pa

from aisduck.arguments import several
from aisduck.errors import UsageError
from aisduck.ingest import registry


def is_table(given: object) -> bool:
    """Whether it is a table, and not a path or a collection of paths, such as a Series."""
    return hasattr(type(given), "columns") or hasattr(type(given), "schema")


def tables_and_paths(inputs: Iterable[Any], method: str, *others: type) -> list[Any]:
    """A method's arguments as one list. Collections may hold tables, paths and `others`."""
    found: list[Any] = []
    for each in inputs:
        is_one = is_table(each) or not isinstance(each, Iterable)
        items = (each,) if is_one else several(each)
        # A column of data would otherwise be a great many missing files.
        are_known = (is_table(item) or isinstance(item, (str, PathLike, *others)) for item in items)
        if isinstance(each, Mapping) or not (is_one or all(are_known)):
            raise UsageError(
                f"{method}() takes paths, DataFrames and Arrow tables, or lists of them, "
                f"not this {type(each).__name__}."
            )
        found += items
    return found


def name_of(table: Any) -> str:
    """The name that `load` gives a table."""
    return identify(as_arrow(table), None).path


def as_arrow(table: Any) -> pa.Table:
    """Any of them as an Arrow table."""
    if type(table).__name__ == "LazyFrame":
        raise UsageError("A LazyFrame holds no rows yet. Call its `.collect()` first.")
    if any(kind.__module__.startswith("pandas") for kind in type(table).__mro__):
        return _from_pandas(table)
    try:
        return pa.table(table)
    except (TypeError, ValueError) as error:
        raise UsageError(f"Cannot read a {type(table).__name__} as a table: {error}") from error


def _from_pandas(frame: Any) -> pa.Table:
    metadata = {}
    if hasattr(frame, "to_wkb") and hasattr(frame, "geometry"):
        # As GeoParquet says it.
        metadata["geo"] = json.dumps({"primary_column": str(frame.geometry.name)})
        frame = (frame.to_crs(4326) if frame.crs else frame).to_wkb()
    is_named = any(name is not None and name not in frame.columns for name in frame.index.names)
    if is_named or (frame.index.name is None and frame.index.dtype.kind == "M"):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for _, column in frame.items():
        try:
            columns.append(pa.array(column, from_pandas=True))
        except (pa.ArrowException, OverflowError):
            # Numbers and text in one column.
            columns.append(pa.array(column.astype("string"), from_pandas=True))
    return pa.table(columns, [str(name) for name in frame.columns], metadata=metadata)


def identify(table: pa.Table, name: str | None) -> registry.Sighting:
    """Hash a table's Arrow form, in pieces of a fixed size. With no `name`, the hash names it."""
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
    # The same bytes are other times with a zone than without one.
    zoned = [field.name for field in table.schema if getattr(field.type, "tz", None)]
    stat = f"zoned {zoned}" if zoned else None
    return registry.Sighting(name, stat, digest.digest(), size, digest.hexdigest())
