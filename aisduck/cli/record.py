"""`aisduck record`."""

from pathlib import Path
from typing import Annotated

import typer

from aisduck.cli.app import Json, command
from aisduck.cli.terminal import TerminalReporter, print_json
from aisduck.wording.text import printable, some


@command()
def record(
    url: Annotated[
        str,
        typer.Argument(
            metavar="URL",
            help="tcp://HOST:PORT connects to a server. udp://:PORT listens on 127.0.0.1, and "
            "udp://HOST:PORT on that address of this machine.",
        ),
    ],
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Gets YYYY-MM-DD.log for each UTC day.")
    ],
    name: Annotated[
        str | None,
        typer.Option(
            "--name",
            metavar="NAME",
            help="Write YYYY-MM-DD_NAME.log, and stamp NAME as the station. Feeds that share a "
            "folder need a name each.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write a live feed into daily logs, until Ctrl-C or SIGTERM."""
    from aisduck.record import record as receive  # noqa: PLC0415

    result = receive(url, folder, name=name, reporter=TerminalReporter())
    if as_json:
        print_json(result)
        return
    ending = ", in:" if result.files else "."
    print(f"Kept {some(result.lines, 'line')}, {result.stamped:,} of them stamped{ending}")
    for file in result.files:
        print(f"  {printable(str(file))}")
    if result.dropped:
        reasons = ", ".join(f"{n:,} {why.replace('_', ' ')}" for why, n in result.dropped.items())
        print(f"Left out {some(sum(result.dropped.values()), 'line')}: {reasons}.")
