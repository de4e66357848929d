"""What the suites of speed.py share: workloads, timed commands, and the table of targets."""

import json
import os
import shutil
import statistics
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from environments import bench_dir
from measure import Measured, measure

HERE = Path(__file__).resolve().parent
AISDUCK = (sys.executable, "-m", "aisduck")


class Bench:
    """The workloads, and the tables of figures and targets."""

    def __init__(self, scale: float, repeat: int, has_peers: bool) -> None:
        self.folder = bench_dir()
        self.db = self.folder / "bench.duckdb"
        self.scale, self.repeat, self.has_peers = scale, repeat, has_peers
        self.targets: list[str] = []

    def workload(self, millions: int, layout: str, *options: str) -> Path:
        """A folder of simulated messages. It is made once."""
        n = round(millions * 1e6 * self.scale)
        folder = self.folder / "workloads" / "_".join([layout, str(n), *options])
        if not folder.exists():
            draft = folder.with_name("draft")
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir(parents=True)
            name = "traffic.log" if layout == "tagblock" else "traffic.csv"
            out = draft if "--daily" in options else draft / name
            simulate = ["simulate", out, "--messages", n, "--seed", 1, "--layout", layout]
            measure([*AISDUCK, *simulate, *options], self.folder)
            draft.rename(folder)
        return folder

    def time(
        self, label: str, command: list[object], before: Callable[[], object], repeat: int
    ) -> Measured:
        """Print and return the run with the median time. Its memory is the worst of all runs."""
        runs = []
        for _ in range(repeat):
            before()
            runs.append(measure(command, self.folder))
        middle = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        peak_mb = max(run.peak_mb for run in runs)
        cores = middle.cpu_seconds / middle.seconds
        print(f"| {label} | {middle.seconds:.2f} | {cores:.1f} | {peak_mb:,.0f} |", flush=True)
        return Measured(middle.seconds, middle.cpu_seconds, peak_mb, middle.output)

    def run(
        self,
        label: str,
        *arguments: object,
        start: Path | None = None,
        repeat: int = 0,
        aisduck: Sequence[str] = AISDUCK,
    ) -> Measured:
        """Time an aisduck command on a new database, or on a copy of `start`."""

        def reset() -> None:
            self.db.unlink(missing_ok=True)
            if start:
                shutil.copy(start, self.db)
            os.sync()

        profile = ["--profile"] if arguments[0] == "run" else []
        command = [*aisduck, *arguments, "--db", self.db, "--json", *profile]
        return self.time(label, command, reset, repeat or self.repeat)

    def other(self, label: str, *command: object, repeat: int = 0) -> Measured:
        """Time any other command."""
        return self.time(label, list(command), os.sync, repeat or self.repeat)

    def in_turns(
        self, ours: Callable[..., Measured], other: Callable[..., Measured]
    ) -> tuple[float, float]:
        """The median of our seconds, and of ours over the other's. Both are given `repeat=1`.

        They take turns, since the machine's speed drifts.
        """
        pairs = [(other(repeat=1).seconds, ours(repeat=1).seconds) for _ in range(self.repeat)]
        return statistics.median(b for _, b in pairs), statistics.median(b / a for a, b in pairs)

    def target(self, label: str, value: float, most: float | None = None, least: float = 0) -> None:
        """Note a figure, and whether it is in its range."""
        wanted = f"at least {least:g}" if least else "" if most is None else f"at most {most:g}"
        is_met = value >= least and (most is None or value <= most)
        verdict = wanted and ("met" if is_met else "MISSED")
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        self.targets.append(f"| {label} | {shown} | {wanted} | {verdict} |")


def stages(run: Measured) -> dict[str, float]:
    seconds: dict[str, float] = json.loads(run.output)["seconds"]
    return seconds
