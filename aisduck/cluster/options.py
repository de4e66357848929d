"""Where and how a cluster run takes place."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from aisduck.errors import AisduckError, UsageError


@dataclass(frozen=True)
class Cluster:
    """`--cluster`, `--work-dir`, `--keep-parquet` and `--buckets`."""

    address: str = "local"
    work_dir: str | Path | None = None
    keep_parquet: bool = False
    n_buckets: int | None = None

    def __post_init__(self) -> None:
        if self.work_dir is None and self.address != "local":
            raise UsageError("--cluster ADDRESS needs --work-dir, a folder that all workers share.")
        if self.work_dir is None and self.keep_parquet:
            raise UsageError("--keep-parquet needs --work-dir, the folder that keeps the Parquet.")
        if self.n_buckets is not None and self.n_buckets < 1:
            raise UsageError("--buckets must be 1 or more.")
        if find_spec("distributed") is None:
            raise AisduckError(
                "--cluster needs Dask, which the extra aisduck[cluster] brings. "
                'In aisduck\'s folder, run: pip install ".[cluster]"'
            )
