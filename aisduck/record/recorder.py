"""Receives, stamps and writes, until it is told to stop."""

import threading
import time
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from aisduck.record.address import parse_address
from aisduck.record.feeds import open_feed
from aisduck.record.lines import Splitter
from aisduck.record.logs import Logs
from aisduck.record.stamper import DAY_S, Moment, Stamper
from aisduck.record.stopping import stopping
from aisduck.reporter import Reporter

# A write for every datagram would not keep up with a busy feed.
_GATHER_S = 0.05


@dataclass(frozen=True)
class Recording:
    """What `record` wrote. `dropped` counts lines by reason: binary, cut_short or too_long."""

    files: list[Path]
    lines: int
    stamped: int
    dropped: dict[str, int]


def record(
    url: str,
    folder: str | Path,
    *,
    name: str | None = None,
    stop: threading.Event | None = None,
    reporter: Reporter | None = None,
) -> Recording:
    """Append a live feed to `folder`/YYYY-MM-DD.log, by the UTC day of arrival.

    `url` is `tcp://HOST:PORT` to connect, or `udp://:PORT` or `udp://HOST:PORT` to listen. A
    sentence that has no time is stamped with a tag block. With a `name`, the files are
    YYYY-MM-DD_NAME.log, and a stamped sentence that names no station gets this one.

    It returns when another thread sets `stop`; in the main thread also on Ctrl-C, and on SIGTERM
    unless the program handles that itself.
    """
    address, logs = parse_address(url), Logs(Path(folder).expanduser(), name)
    reporter = reporter or Reporter()
    splitter, stamper = Splitter(reporter), Stamper(name, reporter)
    with (
        stopping(stop) as is_stopped,
        logs.claimed(int(_now().epoch // DAY_S)),
        closing(open_feed(address, is_stopped, reporter)) as feed,
    ):
        write_at = 0.0
        for piece in feed:
            now = _now()
            stamper.add(splitter.end() if piece is None else splitter.add(piece), now)
            if piece is None:
                logs.write(stamper.end())
            elif now.steady >= write_at or stamper.is_full:
                logs.write(stamper.ready(now))
                write_at = now.steady + _GATHER_S
        logs.write(stamper.end())
    return Recording(logs.files, logs.n_lines, logs.n_stamped, dict(splitter.dropped))


def _now() -> Moment:
    return Moment(time.time(), time.monotonic())
