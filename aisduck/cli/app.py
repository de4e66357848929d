"""The application object, and the options that several commands share."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from aisduck.cli.help import Command
from aisduck.cli.terminal import TerminalReporter
from aisduck.errors import UsageError
from aisduck.reporter import Reporter
from aisduck.version import __version__
from aisduck.wording.voice import command_line

if TYPE_CHECKING:
    from aisduck.database import Database

T = TypeVar("T")

# Plain help prints several times faster than Rich's.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

command = partial(app.command, cls=Command)

DEFAULT_DB = Path("ais.duckdb")

Db = Annotated[Path, typer.Option("--db", metavar="PATH", help="The database file.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
Threads = Annotated[
    int | None, typer.Option(metavar="N", help="Threads to use.  [default: all cores]")
]
MemoryLimit = Annotated[
    str | None,
    typer.Option(
        metavar="SIZE", help="Memory for DuckDB, such as 2GB.  [default: 80% of the machine's]"
    ),
]


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"aisduck {__version__}")
        raise typer.Exit


@app.callback()
def aisduck(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Turn raw AIS ship messages into clean trajectories in a DuckDB file.

    Start with `aisduck run FILE...`, then query the file with SQL or a BI tool.
    """
    context.with_resource(command_line())


def reading(db: Path, threads: int | None = None, memory_limit: str | None = None) -> "Database":
    """Open the database read-only, with notes and progress going to the terminal."""
    # Here and in `writing`, so that --help does not wait for DuckDB.
    from aisduck.database import Database  # noqa: PLC0415

    return Database(
        db, read_only=True, threads=threads, memory_limit=memory_limit, reporter=TerminalReporter()
    )


def writing(
    db: Path, create: bool, threads: int | None, memory_limit: str | None, reporter: Reporter
) -> AbstractContextManager["Database"]:
    """Open the database for a command that changes it."""
    from aisduck.cli.changes import watched  # noqa: PLC0415

    return watched(db, create, threads, memory_limit, reporter)


def comma_list(text: str, kind: Callable[[str], T], flag: str, example: str) -> tuple[T, ...]:
    """The values of an option that takes a list such as `1,7,30`."""
    try:
        return tuple(kind(part.strip()) for part in text.split(","))
    except ValueError:
        raise UsageError(f"{flag} takes a list such as {example}, not {text!r}.") from None
