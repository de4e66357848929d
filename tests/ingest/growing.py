"""Logs of each kind, and what it takes to feed them to `update` piece by piece."""

import json
import os
import time
from datetime import timedelta
from functools import partial

from aisduck.engine.connection import records
from aisduck.ingest.news import find_news, load_news
from aisduck.ingest.options import ReadOptions
from tests.ingest.helpers import (
    EPOCH,
    Store,
    at,
    base_station,
    checked,
    part_a,
    parts,
    report,
    sentence,
    tag,
    voyage,
)

_TABLES = ("positions", "static_reports", "rejects", "aisduck_work.file_vessels")


def news(store, *inputs, **options):
    return find_news(store.con, inputs, ReadOptions(**options), store.reporter)


def update(store, *inputs, **options):
    """The outcomes of one update, after which there must be nothing more to do."""
    outcomes = load_news(store.con, news(store, *inputs, **options), store.reporter)
    assert news(store, *inputs, **options).is_empty
    return outcomes


def append(path, content):
    if isinstance(content, list):
        content = "".join(f"{line}\n" for line in content)
    with path.open("ab") as file:
        file.write(content.encode() if isinstance(content, str) else content)


def age(path):
    """Make a file look as if its writer had stopped an hour ago."""
    os.utime(path, (time.time() - 3600,) * 2)


def contents(store):
    """All that a load stores of its one file."""
    held = {t: store.rows(f"select * exclude (file_id) from {t} order by all") for t in _TABLES}
    held["files"] = records(store.con, "select * exclude (file_id, path, loaded_at) from files")
    for file in held["files"]:
        file["notes"].sort()
    held["sightings"] = store.rows(
        "select distinct head, size_bytes, content_hash from aisduck_work.sightings "
        "semi join files using (file_id, content_hash)"
    )
    return held


def loaded_afresh(store, content, **options):
    fresh = Store(store.folder.parent / f"{store.folder.name}-fresh")
    fresh.load(fresh.write(content), **options)
    return contents(fresh)


def assert_equal(store, expected):
    held = contents(store)
    for table in sorted(expected):
        assert held[table] == expected[table], table


def _messages(rng, n):
    """Seconds, and the sentences of one message. Some are damaged, and some lack a part."""
    for step in range(n):
        mmsi, roll = 211000001 + rng.randrange(5), rng.random()
        if step % 8 == 0:
            lines = [base_station(2110001 + step % 16, at(step))]
        elif roll < 0.3:
            lines = parts(voyage(mmsi, f"SHIP {step // 150}"), seq=step % 10)
            lines = [rng.choice(lines)] if roll < 0.02 else lines
        elif roll < 0.35:
            lines = [sentence(part_a(mmsi, "YACHT"))]
        else:
            lines = [report(mmsi, lat=54 + step / 1e4, second=step % 60)]
            lines = [lines[0].replace(",A,", ",B,")] if roll < 0.38 else lines
            lines *= 2 if roll > 0.95 else 1
        yield step, lines


def _tagged(rng, n):
    for step, lines in _messages(rng, n):
        stamp = f"s:rx{step % 2},c:{EPOCH + step}"
        if len(lines) == 2 and lines[0] != lines[1]:
            yield tag(f"g:1-2-{step},{stamp}") + lines[0]
            yield tag(f"g:2-2-{step}") + lines[1]
        else:
            yield from (tag(stamp) + line for line in lines)


def _stamped(rng, n):
    for step, lines in _messages(rng, n):
        yield from (f"{at(step + 7200)}, {line}" for line in lines)


def _autumn(rng, n):
    """Local stamps in Paris, through the night in which three o'clock becomes two."""
    for step, lines in _messages(rng, n):
        since = timedelta(hours=3) * step / n
        since -= timedelta(hours=since >= timedelta(hours=2), microseconds=since.microseconds)
        local = at(0).replace(month=10, day=31, hour=1) + since
        yield from (f"{local}, {line}" for line in lines if "!AIVDM,1,1,,A,4" not in line)


def _gatehouse(rng, n):
    for step, lines in _messages(rng, n):
        yield "$" + checked(f"PGHP,1,2021,7,1,0,{step // 60},{step % 60},0,219,,219{step % 3},1,00")
        yield from dict.fromkeys(lines)


def _bare(rng, n):
    for _, lines in _messages(rng, n):
        yield from lines


def _trailers(rng, n):
    for step, lines in _messages(rng, n):
        yield from (f"{line},r0036,{EPOCH + step}" for line in lines)


def _raw_table(rng, n):
    yield "timestamp,raw_message"
    for step, lines in _messages(rng, n):
        yield from (f'{at(step)},"{line}"' for line in lines)


def _table(rng, n, odd_names=()):
    yield "mmsi,time,lat,lon,sog,name"
    for step in range(2 * n):
        name = rng.choice(["ALBATROS", "MÖWE", *odd_names, "", "TOO,MANY"] + ["TERN"] * 20)
        row = f"{211000001 + step % 3},{at(step):%d/%m/%Y %T},54.{step:04},10.25"
        yield f"{row.replace('01/07', '13/07')},{rng.choice([-1, 8.5, 12.25])},{name}"


def _records(rng, n):
    for step in range(n):
        row = {"mmsi": 211000001 + step % 3, "msgtime": f"{at(step)}Z", "name": f"N{step // 99}"}
        line = json.dumps({**row, "latitude": 54 + step / 1e4, "longitude": 10.25})
        yield line[:30] if step and rng.random() < 0.03 else line


# Each kind's lines, its reading options, and whether its new lines can be read on their own.
KINDS = {
    "tagged": (_tagged, {}, True),
    "stamped": (_stamped, {"timezone": "Europe/Paris"}, True),
    "autumn": (_autumn, {"timezone": "Europe/Paris"}, False),
    "gatehouse": (_gatehouse, {}, True),
    "bare": (_bare, {}, False),
    "trailers": (_trailers, {}, True),
    "raw_table": (_raw_table, {}, True),
    "table": (_table, {}, True),
    "quoted": (partial(_table, odd_names=['"TWO\nLINES"', '12" GUN']), {}, False),
    "records": (_records, {}, True),
}


def log_of(kind, rng, n=400, end="\n"):
    return "".join(f"{line}{end}" for line in KINDS[kind][0](rng, n)).encode()
