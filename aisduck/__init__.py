"""Clean ship trajectories from raw AIS messages, in a DuckDB file."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from aisduck.cluster.options import Cluster
from aisduck.errors import AisduckError, UsageError
from aisduck.moved import forward_old_names
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.version import __version__

if TYPE_CHECKING:
    from aisduck.database import Database

__all__ = [
    "AisduckError",
    "Cluster",
    "Database",
    "Reporter",
    "Settings",
    "UsageError",
    "__version__",
]

forward_old_names()


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `aisduck --help` does not wait for DuckDB.
    if name == "Database":
        return import_module("aisduck.database").Database
    raise AttributeError(f"module 'aisduck' has no attribute {name!r}")
