"""Says which commands are run, and checks the rest against the command line's definition."""

import re
import shlex
from contextlib import redirect_stdout, suppress
from functools import cache
from io import StringIO

import typer

from aisduck.cli import app

PROGRAMS = {"aisduck", "cat", "cp", "echo", "grep", "gzip", "head", "ls", "mkdir", "tail", "wc"}

# Each pattern is tried at the start of each command in a line. One match spares the whole line.
NOT_RUN = {
    r"python3 -m venv |\. \.venv/|pip install ": "It installs; .ci/run does the same.",
    r"(python -m )?pytest\b|\.ci/run": "It runs these tests.",
    r"python benchmarks/": "A benchmark takes minutes.",
    r"python (docs|data)/\w+\.py": "It rewrites files of the repository.",
    r"(curl|dask|duckdb) ": "It is someone else's program.",
    r"aisduck .*--cluster[ =](?!local\b)": "It needs the reader's own scheduler.",
}
PYTHON_NOT_RUN = {"dask_jobqueue": "It needs SLURM."}

_QUOTED = r"""'[^']*'|"(?:\\.|[^"\\])*"|\\."""


def _bare(code):
    """Without its comments, continuations and the text of a here-document."""
    code = re.sub(r"(<<.*)\n(?s:.*)", r"\1", code.replace("\\\n", " "))
    return re.sub(rf"({_QUOTED})|(?<!\S)#.*", lambda found: found[1] or "", code).strip()


def needs_shell(code):
    unquoted = re.sub(_QUOTED, "", _bare(code))
    return bool(re.search(r"[|&;<>()`]|^\w+=", unquoted))


def parts(code):
    """The words of each command in a line, without redirections and variables."""
    found = []
    for part in re.findall(rf"(?:{_QUOTED}|>&|[^|&;])+", _bare(code)):
        part = re.sub(rf"({_QUOTED})|\d?[<>]+&?\s*\S+", lambda found: found[1] or "", part)
        words = shlex.split(part)
        while words and re.match(r"\w+=", words[0]):
            del words[0]
        found += [words] if words else []
    return found


def is_run(code):
    """Fails on a command that can neither be run nor has a reason not to be."""
    lines = [" ".join(words) for words in parts(code)]
    spared = [line for line in lines if any(re.match(pattern, line) for pattern in NOT_RUN)]
    unknown = [line for line in lines if line not in spared and line.split()[0] not in PROGRAMS]
    assert not unknown, f"{unknown[0]} is in neither PROGRAMS nor NOT_RUN of {__name__}."
    return not spared


@cache
def _top():
    return typer.main.get_command(app)


def _named(words):
    """The command that the first words name, and the words after them."""
    command = _top()
    while hasattr(command, "commands") and words and not words[0].startswith("-"):
        assert words[0] in command.commands, f"aisduck has no command {words[0]}."
        command, words = command.commands[words[0]], words[1:]
    return command, words


def parse(words):
    """Fails unless aisduck would accept these arguments."""
    command, arguments = _named(words)
    with suppress(typer.Exit), redirect_stdout(StringIO()):
        command.make_context("aisduck", list(arguments))


def check_span(span):
    """Fails if code in prose, such as `aisduck run --bbox` or `run --bbox`, names what is not."""
    first = span.partition(" ")[0]
    if not (span.startswith("aisduck ") or (first in _top().commands and " --" in span)):
        return
    words = re.sub(_QUOTED, "TEXT", span).partition("|")[0].removeprefix("aisduck ").split()
    if re.fullmatch(r"[A-Z]+|\.\.\.|[\d.]+", words[0]):
        return
    command, rest = _named(words)
    known = {"-h", "--help"} | {o for p in command.params for o in (*p.opts, *p.secondary_opts)}
    flags = {word.partition("=")[0] for word in rest if re.match("--?[a-z]", word)}
    assert flags <= known, f"`{span}`: there is no {', '.join(sorted(flags - known))}."
