"""The suite of speed.py that sets `run` beside a bare scan, PyTSA, AISdb and an early aisduck."""

import os
import sys
from functools import partial

from bench import HERE, Bench
from environments import AISDB, PYTSA, aisduck_at, python_with

from aisduck.engine.templates import literal

# Timed queries bind no parameter: the first one makes DuckDB import pandas, if that is installed.
DUCKDB = (sys.executable, "-c", "import duckdb, sys; duckdb.execute(sys.argv[1]).fetchall()")
# The commit of release 0.1.0, which had no judge, timeline or port calls.
FIRST = "da27bdd"


def peers(bench: Bench) -> None:
    """5 M messages: the paper's job on its raw CSV, and the default run on a tag-block log."""
    _tracks_only(bench)
    _default_run(bench)


def _tracks_only(bench: Bench) -> None:
    paper = bench.workload(5, "paper")
    files = paper / "traffic.csv", paper / "traffic_static.csv"
    query = f"select max(columns(*)) from read_csv({literal(files[0])})"
    # Installed first, so that nothing comes between the runs that are compared.
    python = bench.has_peers and python_with("pytsa", PYTSA)
    seconds, ratio = bench.in_turns(
        partial(bench.run, "aisduck, raw CSV, --tracks-only", "run", paper, "--tracks-only"),
        partial(bench.other, "DuckDB scanning the raw CSV", *DUCKDB, query),
    )
    bench.target("aisduck --tracks-only over the scan", ratio, most=9)
    if python:
        command = python, HERE / "peer_pytsa.py", *files, os.cpu_count()
        pytsa = bench.other("PyTSA, raw CSV", *command, repeat=1)
        bench.target("PyTSA over aisduck --tracks-only", pytsa.seconds / seconds, least=25)


def _default_run(bench: Bench) -> None:
    log = bench.workload(5, "tagblock") / "traffic.log"
    python = bench.has_peers and python_with("aisdb", AISDB)
    seconds, ratio = bench.in_turns(
        partial(bench.run, "aisduck, tag-block log", "run", log),
        partial(bench.run, f"{FIRST}, tag-block log", "run", log, aisduck=aisduck_at(FIRST)),
    )
    bench.target(f"The default run over {FIRST}'s", ratio, most=1.25)
    if python:
        aisdb = bench.other("AISdb, tag-block log", python, HERE / "peer_aisdb.py", log, repeat=1)
        bench.target("AISdb over the default run", aisdb.seconds / seconds, least=6)
