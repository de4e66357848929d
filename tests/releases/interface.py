"""Lists what the installed aisduck offers to programs, a line for each thing.

Under a release, `python interface.py` prints the list that is frozen beside this file.
"""

import dataclasses
import gzip
import inspect
import json
import tempfile
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import duckdb
import typer
from typer.testing import CliRunner

import aisduck
from aisduck.cli import app

HERE = Path(__file__).parent
# What a caller gets back or passes in, besides the names at the top of the package.
NAMES = {
    "aisduck.compare": "Comparison",
    "aisduck.evaluate": "Evaluation",
    "aisduck.explain": "Explanation Failure SplitPoint",
    "aisduck.ingest.load": "FileOutcome",
    "aisduck.ingest.options": "ReadOptions",
    "aisduck.ingest.sources": "find_sources",
    "aisduck.plot.options": "PlotOptions",
    "aisduck.simulate": "Simulation simulate",
    "aisduck.summary": "Built Stored Summary",
    "aisduck.thresholds.limits": "Threshold",
    "aisduck.thresholds.stability": "SpanQuantile",
}
COMMANDS = (
    "info",
    "explain {mmsi}",
    "thresholds",
    "thresholds --stability 0.02",
    "compare --method alpha",
    "evaluate --method alpha",
    "near --at {ts} --lat {lat} --lon {lon}",
    "export out.csv",
    "simulate more.log --messages 500 --start 2021-07-02",
    "load more.log",
    "run more.log --profile",
    "forget more.log",
)


def unpack(version, folder):
    """The database that a release wrote, as ais.duckdb in the folder."""
    path = Path(folder, "ais.duckdb")
    path.write_bytes(gzip.decompress((HERE / f"{version}.duckdb.gz").read_bytes()))
    return path


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield f"command {name}: {sum(p.required for p in command.params)} required"
        for n, parameter in enumerate(command.params):
            for word in parameter.opts:
                is_flag = word.startswith("-")
                yield f"command {name} {word if is_flag else f'argument {n}'} = {parameter.default}"


def arguments(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = [p for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"python {name}: {len(required)} required"
    for n, p in enumerate(parameters):
        place = f" at {n}" if "POSITIONAL" in p.kind.name else ""
        yield f"python {name}({p.replace(annotation=p.empty)}){place}"


def python():
    names = NAMES | {"aisduck": " ".join(aisduck.__all__)}
    for module, name in ((module, n) for module, text in names.items() for n in text.split()):
        thing, full = getattr(import_module(module), name), f"{module}.{name}"
        yield f"python {full}"
        if dataclasses.is_dataclass(thing):
            yield from (f"python {full}.{field.name}" for field in dataclasses.fields(thing))
        if inspect.isfunction(thing) or name in ("Settings", "Cluster", "PlotOptions", "Threshold"):
            yield from arguments(full, thing)
        if name in ("Database", "Reporter", "Settings"):
            yield from arguments(full, thing)
            for method, function in inspect.getmembers(thing, inspect.isroutine):
                if not method.startswith("_"):
                    yield from arguments(f"{full}.{method}", function)


def columns(folder):
    query = """
        select 'column ' || table_name || '.' || column_name || ' ' || data_type
        from duckdb_columns() where schema_name = 'main' and not internal
        union all
        select 'macro ' || function_name || '(' || array_to_string(parameters, ', ') || ')'
        from duckdb_functions() where schema_name = 'main' and not internal
    """
    with aisduck.Database(Path(folder, "new.duckdb")) as database:
        return [line for (line,) in database.connection.execute(query).fetchall()]


def keys(value, path):
    yield path
    if isinstance(value, dict):
        for key, item in value.items():
            yield from keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")


def json_keys(folder):
    with duckdb.connect(unpack("0.1.0", folder), read_only=True) as con:
        query = "select mmsi, ts, lat, lon from track_points order by all limit 1"
        [(mmsi, ts, lat, lon)] = con.execute(query).fetchall()
    with chdir(folder):
        for command in COMMANDS:
            words = command.format(mmsi=mmsi, ts=ts.isoformat(), lat=lat, lon=lon).split()
            done = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False)
            name = words[0] + " --stability" * ("--stability" in words)
            yield from keys(json.loads(done.stdout), f"json {name} ")


def offered():
    with tempfile.TemporaryDirectory() as folder:
        lines = {*flags(), *python(), *columns(folder), *json_keys(folder)}
    return {line.strip() for line in lines}


if __name__ == "__main__":
    print(*sorted(offered()), sep="\n")
