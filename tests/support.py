"""Small databases from rows given in a test."""

import io
import math
import random
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import chdir, nullcontext, redirect_stderr, redirect_stdout
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pyarrow as pa

from aisduck import Database, Reporter, Settings, cli
from aisduck.engine.templates import render
from aisduck.pipeline.builder import build
from aisduck.thresholds.limits import Limits, Threshold

T0 = datetime(2021, 7, 1)
# One degree of a great circle on a sphere of 6371 km.
NM_PER_DEGREE = 60.04046
TRACKS = ("vessels", "thresholds", "track_points", "tracks", "outliers")
ANSWERS = ("places", "port_calls", "zone_visits", "gate_crossings", "encounters")
RESULTS = (*TRACKS, "timeline", "stops", "voyages", "aisduck_work.exceptions", *ANSWERS)

_POSITION = pa.schema(
    {
        "mmsi": pa.int64(),
        "ts": pa.timestamp("us"),
        "lat": pa.float64(),
        "lon": pa.float64(),
        "sog": pa.float64(),
        "cog": pa.float64(),
        "msg_type": pa.int8(),
        "second": pa.int8(),
        "nav_status": pa.int8(),
    }
)


def at(seconds):
    return T0 + timedelta(seconds=seconds)


def report(seconds, lat=54.0, lon=8.0, sog=10.0, cog=0.0, mmsi=211000001, **more):
    """One row of `positions`, `seconds` after T0."""
    return {"mmsi": mmsi, "ts": at(seconds), "lat": lat, "lon": lon, "sog": sog, "cog": cog} | more


def northbound(n, step_s=60, sog=10.0, start_s=0, lat=54.0, **more):
    """Reports of a ship that sails due north at exactly the speed it reports."""
    step = sog * step_s / 3600 / NM_PER_DEGREE
    return [report(start_s + i * step_s, lat + i * step, sog=sog, **more) for i in range(n)]


def store(database, positions, statics=(), has_sog=True):
    """Put rows into the ingest tables as one more file, without going through a reader."""
    con = database.connection
    file_id = con.execute("select coalesce(max(file_id), 0) + 1 from files").fetchall()[0][0]
    if not isinstance(positions, pa.Table):
        positions = pa.Table.from_pylist(list(positions), _POSITION)
    con.register("given", positions)
    con.execute(f"insert into positions by name select *, {file_id} as file_id from given")
    con.unregister("given")
    for static in statics:
        row = {"n_reports": 1, "file_id": file_id} | static
        marks = ", ".join("?" * len(row))
        con.execute(
            f"insert into static_reports ({', '.join(row)}) values ({marks})", [*row.values()]
        )
    own = f"(from positions where file_id = {file_id})"
    sizes = render("plumbing/buckets/file_vessels", lambda _: own)
    con.execute(f"insert into aisduck_work.file_vessels by name {sizes}")
    n = len(positions)
    con.execute(
        f"""
        insert into files by name select
            {file_id} as file_id, 'given-{file_id}' as path, 'given' as format, '' as content_hash,
            0 as size_bytes, '{{}}' as options, {has_sog} as has_sog, {n} as n_lines,
            {n} as n_position_lines, 0 as n_static_lines, 0 as n_other_lines, 0 as n_skipped_lines,
            0 as n_rejects, {n} as n_positions, {len(statics)} as n_static_reports,
            map() as other_messages, [] as notes, timestamp '2021-07-01' as loaded_at
        """
    )


@cache
def empty_file():
    """A new database, as bytes: copying one is much quicker than making one."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "empty.duckdb")
        Database(path).close()
        return path.read_bytes()


def built(path, positions, statics=(), has_sog=True, **settings):
    """A new, open database at `path`, with these rows stored and tracks built from them."""
    with path.open("xb") as file:
        file.write(empty_file())
    database = Database(path)
    store(database, positions, statics, has_sog)
    database.build(**settings)
    return database


def rows(database, query, *parameters):
    return database.connection.execute(query, parameters).fetchall()


def column(database, query, *parameters):
    return [row[0] for row in rows(database, query, *parameters)]


def aisduck(*arguments, **options):
    """Run the command line in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "aisduck", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        **options,
    )


def invoked(*arguments, cwd="."):
    """As `aisduck`, but in this process, which saves a second or two.

    Test each command with `aisduck` too: only there does it start with nothing imported.
    """
    words, status = ["aisduck", *map(str, arguments)], None
    with (
        chdir(cwd),
        patch.object(sys, "argv", words),
        # These two would leave their mark on the process.
        patch.multiple(cli, spare_imports=lambda: None, without_pandas=nullcontext),
        # A command that runs out of memory would take the tests with it.
        patch("os._exit", sys.exit),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
    ):
        try:
            cli.main()
        except SystemExit as end:
            status = end.code
    return subprocess.CompletedProcess(words, status, out.getvalue(), err.getvalue())


def traffic(seed, n_vessels=12, hours=6, coarse=False):
    """Seeded, untidy traffic: (positions, statics). Ships sail, lie still, fall silent and jump."""
    rng = random.Random(seed)
    positions, statics = [], []
    for mmsi in range(211000001, 211000001 + n_vessels):
        if rng.random() < 0.8:
            length, kind = rng.choice([12, 40, 90, 210]), rng.choice([30, 60, 70])
            statics.append({"mmsi": mmsi, "length_m": length, "ship_type": kind})
        t, step = rng.randrange(600), rng.choice([10, 30, 60, 180])
        lat, lon = rng.uniform(-60, 60), rng.choice([179.99, rng.uniform(-170, 170)])
        cruise, cog, is_still = rng.uniform(4, 20), rng.uniform(0, 360), rng.random() < 0.3
        while t < hours * 3600:
            gap = rng.randrange(400, 5000) if rng.random() < 0.004 else step + rng.randrange(3)
            is_still ^= rng.random() < gap / 5000
            sog = round(rng.uniform(0, 0.4) if is_still else cruise + rng.gauss(0, 0.3), 1)
            cog = (cog + rng.gauss(0, 3)) % 360
            run = 0 if is_still else sog * gap / 3600 / NM_PER_DEGREE
            t += gap
            lat += run * math.cos(math.radians(cog))
            lon += run * math.sin(math.radians(cog)) / math.cos(math.radians(lat))
            lon = (lon + 180) % 360 - 180
            row = report(t, round(lat, 6), round(lon, 6), sog, round(cog, 1) % 360, mmsi)
            row |= {"msg_type": 1, "second": (t + rng.choice([0] * 30 + [20])) % 60}
            flaws = [
                [row | {"lat": row["lat"] + 0.05}],
                [row, row],
                [row, row | {"ts": at(t + 1)}],
                [row, row | {"lat": row["lat"] - 0.001}],
                [row | {"cog": None}],
                [row | {"sog": None}],
                [row | {"lat": None, "lon": None}],
                [row | {"msg_type": 27 if coarse else 3}],
            ]
            positions += rng.choice(flaws) if rng.random() < 0.06 else [row]
    return positions, statics


def results(database, tables=RESULTS):
    """Everything that a build makes, in a form that can be compared."""
    found = {name: rows(database, f"from {name} order by all") for name in tables}
    found["counts"] = column(database, "select counts from runs order by run_id desc limit 1")
    return found


def rebuild(database, tracks_only=True, **ranges):
    """Build with given pooled thresholds, as in `gap_s=(None, 360)`."""
    given = [Threshold(0.05, None, name, *bounds, None, "file") for name, bounds in ranges.items()]
    settings = Settings(thresholds="given", tracks_only=tracks_only)
    build(database.connection, settings, Limits(tuple(given)), Reporter())


def said(done):
    """What a command wrote to stderr, less the progress that a slow machine adds."""
    return re.sub(r"(?m)^.* \.\.\.( \d+%)?\n", "", done.stderr)


def patched(code, *arguments, **options):
    """Run the command line in a process of its own, after some Python."""
    return subprocess.run(
        [
            sys.executable,
            "-c",
            f"{code}\nfrom aisduck.cli import main; main()",
            *map(str, arguments),
        ],
        capture_output=True,
        encoding="utf-8",
        # A runner in the background may have been told to ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        **options,
    )


def write_csv(path, positions):
    """Write rows of `positions` as a file to load."""
    names = ("mmsi", "ts", "lat", "lon", "sog", "cog")
    lines = [names, *([row[name] for name in names] for row in positions)]
    path.write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    return path
