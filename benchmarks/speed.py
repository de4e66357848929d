"""Makes seeded workloads, times whole processes on them, and says which targets are met.

    python benchmarks/speed.py [SUITE ...] [--scale 0.1] [--repeat 3] [--no-peers]

Needs Linux or macOS, and `pip install ".[bench]"`. At full scale it writes about 25 GB.
"""

import argparse
import compileall
import json
import math
import os
import platform
import shutil
import time
from functools import partial
from pathlib import Path

import duckdb
import psutil
from bench import AISDUCK, HERE, Bench, stages
from environments import aisduck_at, python_with
from measure import measure
from peers import peers
from recorder import recorder

import aisduck

# The commit of release 0.6.0.
UNCHECKED = "9d8113e"


def formats(bench: Bench) -> None:
    """5 M messages in each layout, and MovingPandas on one of them."""
    paper = bench.workload(5, "paper")
    runs = {
        (layout, method): bench.run(
            f"aisduck, {name}, {method}", "run", bench.workload(5, layout), "--method", method
        )
        for layout, name in [
            ("paper", "raw CSV"),
            ("tagblock", "tag-block log"),
            ("danish", "Danish CSV"),
            ("noaa", "NOAA CSV"),
        ]
        for method in ("alpha", "continuity")
    }
    ours = runs["paper", "alpha"]
    bare = bench.run("aisduck, raw CSV, --tracks-only", "run", paper, "--tracks-only")
    load = bench.run("aisduck, raw CSV, load only", "load", paper / "traffic.csv")
    if bench.has_peers:
        python = python_with("movingpandas", ["movingpandas"])
        script = HERE / "peer_movingpandas.py"
        noaa = bench.workload(5, "noaa") / "traffic.csv"
        bench.other("MovingPandas, NOAA CSV", python, script, noaa, repeat=1)
    bench.target("The timeline too, over --tracks-only", ours.seconds / bare.seconds)
    bench.target(
        "Tag-block log over raw CSV", runs["tagblock", "alpha"].seconds / ours.seconds, 1.5
    )
    bench.target("continuity over alpha", runs["paper", "continuity"].seconds / ours.seconds, 2)
    bench.target("Cores busy loading one file", load.cpu_seconds / load.seconds, least=1.5)
    for stage, seconds in stages(ours).items():
        bench.target(f"Raw CSV, alpha: {stage}, s", round(seconds, 2))


def reading(bench: Bench) -> None:
    """Loading 5 M messages, beside the last release that did not check its reading; `inspect`."""
    earlier = aisduck_at(UNCHECKED)
    for layout in ("paper", "tagblock", "danish", "noaa"):
        path = min(bench.workload(5, layout).iterdir())
        _, ratio = bench.in_turns(
            partial(bench.run, layout, "load", path),
            partial(bench.run, f"{layout}, 0.6.0", "load", path, aisduck=earlier),
        )
        bench.target(f"Load over 0.6.0's, {layout}", ratio, most=1.03)
        look = bench.other(f"inspect, {layout}", *AISDUCK, "inspect", path)
        bench.target(f"inspect, {layout}, s", look.seconds, most=1)


def checking(bench: Bench) -> None:
    """`aisduck check` of 5 M messages, beside the build that it repeats."""
    for method in ("alpha", "continuity"):
        run = bench.run(f"Raw CSV, {method}", "run", bench.workload(5, "paper"), "--method", method)
        check = (*AISDUCK, "check", "--db", bench.db)
        whole = bench.other(f"check, {method}", *check)
        bench.other(f"check --sample 20, {method}", *check, "--sample", 20)
        bench.target(f"check over run, {method}", whole.seconds / run.seconds)


def startup(bench: Bench) -> None:
    """The README's sample, and --help."""
    sample = bench.run("The sample hour", "run", HERE.parent / "data" / "noaa_ny_harbor.csv.gz")
    bench.target("The sample hour, s", sample.seconds, 3)
    bench.target("--help, s", bench.other("aisduck --help", *AISDUCK, "--help").seconds, 0.4)


def memory(bench: Bench) -> None:
    """Under a memory limit, with one MMSI that sends a tenth of all reports; then the figures."""
    runs = {
        millions: bench.run(
            f"{millions} M messages, --memory-limit {limit}",
            *("run", bench.workload(millions, "paper", "--heavy-share", "0.1")),
            *("--memory-limit", limit),
            repeat=1 if millions == 100 else 0,
        )
        for millions, limit in [(5, "400MB"), (10, "2GB"), (100, "2GB")]
    }
    bench.target("5 M under 400MB: peak MB", runs[5].peak_mb, 900)
    bench.target("100 M under 2GB: peak MB", runs[100].peak_mb, 2700)
    bench.target("Time a message, 100 M over 10 M", runs[100].seconds / runs[10].seconds / 10, 1.2)
    bench.target("Bytes stored a message", bench.db.stat().st_size / (100e6 * bench.scale), 50)
    for stage, seconds in stages(runs[100]).items():
        bench.target(f"100 M: {stage}, s", seconds)

    with duckdb.connect(bench.db, read_only=True) as con:
        query = "select quantile_disc(mmsi, [0.1, 0.3, 0.5, 0.7, 0.9]) from tracks"
        [(mmsis,)] = con.execute(query).fetchall()
    slowest = 0.0
    for mmsi in mmsis:
        started = time.perf_counter()
        with duckdb.connect(bench.db, read_only=True) as con:
            con.execute(f"from track_points where mmsi = {mmsi:d} order by ts").fetchnumpy()
        slowest = max(slowest, time.perf_counter() - started)
    bench.target("Open the file and fetch a vessel's points, slowest of 5, s", slowest, 0.2)

    small = ("--db", bench.db, "--memory-limit", "500MB")
    for kind in ("tracks", "density", "thresholds", "speed", "smoothness", "traffic"):
        plot = ("plot", kind, "-o", "figure.png", *small)
        bench.other(f"100 M: plot {kind}", *AISDUCK, *plot, repeat=1)
    bench.other("100 M: report", *AISDUCK, "report", "-o", "report.html", *small, repeat=1)
    bench.target("100 M: report, MB", (bench.folder / "report.html").stat().st_size / 1e6, 15)


def daily(bench: Bench) -> None:
    """One more day on top of 30, by `update`; an update with nothing new; and ten rebuilds."""
    files = sorted(bench.workload(31, "tagblock", "--days", "31", "--daily").iterdir())
    month = bench.folder / "month.duckdb"
    for method in ("alpha", "continuity"):
        chosen = "--method", method
        bench.run(f"30 days of 1 M messages, {method}", "run", *files[:-1], *chosen, repeat=1)
        bench.db.replace(month)
        added = bench.run(f"Day 31 added to them, {method}", "update", files[-1], start=month)
        month.unlink()
        idle = bench.other("An update with nothing new", *AISDUCK, "update", "--db", bench.db)
        alone = bench.run(f"Day 31 alone, {method}", "run", files[-1], *chosen)
        bench.target(
            f"A day added over that day alone, {method}", added.seconds / alone.seconds, 1.5
        )
        bench.target(f"Seconds for an update with nothing new, {method}", idle.seconds, 1)

    saved = "--thresholds", "paper"
    bench.run("Day 31 alone, the paper's thresholds", "run", files[-1], *saved, repeat=1)
    sizes = [bench.db.stat().st_size]
    for _ in range(10):
        measure([*AISDUCK, "run", *saved, "--db", bench.db], bench.folder)
        sizes.append(bench.db.stat().st_size)
    bench.target("Largest file in ten rebuilds over the first", max(sizes) / sizes[0], 1.1)


def cluster(bench: Bench) -> None:
    """Local workers beside the plain run, on 10 M messages in 10 files."""
    files = bench.workload(10, "tagblock", "--days", "10", "--daily")
    bench.run("10 files, no cluster, 1 thread", "run", files, "--threads", 1)
    local = ("run", files, "--cluster", "local", "--threads")
    one = bench.run("10 files, 1 worker", *local, 1)
    _, ratio = bench.in_turns(
        partial(bench.run, "10 files, 2 workers", *local, 2),
        partial(bench.run, "10 files, no cluster, 2 threads", "run", files, "--threads", 2),
    )
    bench.target("Two workers over two threads", ratio, most=1.3)
    work = bench.folder / "work"
    shutil.rmtree(work, ignore_errors=True)
    keep = ("--work-dir", work, "--keep-parquet")
    kept = bench.run("10 files, 1 worker, --keep-parquet", *local, 1, *keep, repeat=1)
    shutil.rmtree(work)
    for label, run in {"gathered": one, "--keep-parquet": kept}.items():
        seconds = stages(run)
        serial = seconds["gather"] + seconds["store tracks"]
        bench.target(f"Serial share with one worker, {label}", serial / run.seconds)
        bench.target(f"Starting and checking the worker, {label}, s", seconds["join the cluster"])


def write_zones(db: Path, path: Path) -> None:
    """80 circles of 64 corners and 20 gates, each 11 km across, on reports drawn at random."""
    query = "select lon, lat from track_points order by hash(mmsi, ts) limit 100"
    with duckdb.connect(db, read_only=True) as con:
        centres = con.execute(query).fetchall()
    features = []
    for n, (lon, lat) in enumerate(centres):
        turns = [math.tau * (k % 64) / 64 for k in range(65)]
        wide = 0.05 / math.cos(math.radians(lat))
        ring = [[lon + wide * math.cos(turn), lat + 0.05 * math.sin(turn)] for turn in turns]
        kind, points = ("Polygon", [ring]) if n < 80 else ("LineString", [ring[8], ring[40]])
        features.append({"type": "Feature", "geometry": {"type": kind, "coordinates": points}})
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def answers(bench: Bench) -> None:
    """The four answers on a day of 5 M messages, and on ten such days, beside `run`."""
    seconds = {}
    zones, built = bench.folder / "zones.geojson", bench.folder / "built.duckdb"
    commands = {
        "100 zones": ("zones", "add", zones),
        "density": ("export", "density.tif", "--what", "density", "--cell", 500),
        "encounters": ("encounters",),
    }
    for millions in (5, 50):
        files = bench.workload(millions, "paper", "--days", str(millions // 5))
        limit, repeat = ("--memory-limit", "2GB"), 1 if millions == 50 else 0
        run = bench.run(f"{millions} M: run", "run", files, *limit, repeat=repeat)
        bench.db.replace(built)
        write_zones(built, zones)
        took = seconds[millions] = {"port calls": stages(run)["port calls"]}
        for name, command in commands.items():
            label = f"{millions} M: {name}"
            took[name] = bench.run(label, *command, *limit, start=built, repeat=repeat).seconds
        for name, each in took.items():
            most = 0.05 if name == "port calls" else 1
            bench.target(f"{millions} M: {name} over run", each / run.seconds, most)
    built.unlink()
    for name, each in seconds[50].items():
        bench.target(f"Time a message, 50 M over 5 M: {name}", each / seconds[5][name] / 10, 1.3)


SUITES = {
    suite.__name__: suite
    for suite in (
        *(peers, formats, reading, checking, startup),
        *(memory, daily, recorder, cluster, answers),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; default: all")
    parser.add_argument("--scale", type=float, default=1, help="share of the full workloads")
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--no-peers", action="store_true", help="skip the other tools")
    given = parser.parse_args()
    if unknown := set(given.suites) - set(SUITES):
        parser.error(f"no suite {', '.join(unknown)}")

    # As pip does, which an editable install leaves undone.
    compileall.compile_dir(aisduck.__path__[0], quiet=1)
    bench = Bench(given.scale, given.repeat, not given.no_peers)
    print(
        f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, "
        f"Python {platform.python_version()}, DuckDB {duckdb.__version__}, scale {given.scale:g}\n"
    )
    print("| Process | Seconds | Cores busy | Peak MB |\n| --- | --: | --: | --: |")
    for name in given.suites or SUITES:
        SUITES[name](bench)
    bench.db.unlink(missing_ok=True)
    print("\n| Figure | Measured | Target | |\n| --- | --: | --- | --- |", *bench.targets, sep="\n")


if __name__ == "__main__":
    main()
