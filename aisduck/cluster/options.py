"""Where and how a cluster run takes place."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from aisduck.arguments import whole_number
from aisduck.errors import AisduckError, UsageError
from aisduck.wording.voice import arg, either


@dataclass(frozen=True)
class Cluster:
    """`--cluster`, `--work-dir`, `--keep-parquet` and `--buckets`."""

    address: str = "local"
    work_dir: str | Path | None = None
    keep_parquet: bool = False
    n_buckets: int | None = None

    def __post_init__(self) -> None:
        if self.work_dir is None and self.address != "local":
            raise UsageError(
                f"{either('An `address`', '--cluster ADDRESS')} needs {arg('work_dir')}, "
                "a folder that all workers share."
            )
        if self.work_dir is None and self.keep_parquet:
            raise UsageError(
                f"{arg('keep_parquet')} needs {arg('work_dir')}, the folder that keeps the Parquet."
            )
        if self.n_buckets is not None:
            name = arg("n_buckets", "--buckets")
            object.__setattr__(self, "n_buckets", n_buckets := whole_number(self.n_buckets, name))
            if n_buckets < 1:
                raise UsageError(f"{name} must be 1 or more.")
        if find_spec("distributed") is None:
            raise AisduckError(
                f"{either('A cluster', '--cluster')} needs Dask, "
                "which the extra aisduck[cluster] brings. "
                'In aisduck\'s folder, run: pip install ".[cluster]"'
            )
