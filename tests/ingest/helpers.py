"""Builds input for the tests. Payloads are packed here from the standard's layouts."""

from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor

from aisduck.engine.connection import connect, records
from aisduck.engine.store import schema
from aisduck.ingest.load import load_sources
from aisduck.ingest.options import ReadOptions
from aisduck.ingest.sources import find_sources
from aisduck.reporter import Reporter

EPOCH = 1_625_097_600
START = datetime(2021, 7, 1)


def at(seconds):
    return START + timedelta(seconds=seconds)


def utc(epoch):
    return datetime.fromtimestamp(epoch, UTC).replace(tzinfo=None)


def checked(body):
    return f"{body}*{reduce(xor, body.encode(), 0):02X}"


def tag(body):
    return f"\\{checked(body)}\\"


def pack(*fields):
    """The payload for (value, width) pairs; text takes six bits a character."""
    bits = ""
    for value, width in fields:
        if isinstance(value, str):
            bits += "".join(f"{ord(c) % 64:06b}" for c in value.ljust(width // 6, "@"))
        else:
            bits += f"{value % (1 << width):0{width}b}"
    bits += "0" * (-len(bits) % 6)
    sixes = (int(bits[n : n + 6], 2) for n in range(0, len(bits), 6))
    return "".join(chr(six + (48 if six < 40 else 56)) for six in sixes)


def sentence(payload, count=1, number=1, seq="", channel="A", fill=0, name="AIVDM"):
    return "!" + checked(f"{name},{count},{number},{seq},{channel},{payload},{fill}")


def parts(payload, seq=1, cut=60, **more):
    return [
        sentence(payload[:cut], 2, 1, seq, **more),
        sentence(payload[cut:], 2, 2, seq, fill=2, **more),
    ]


def class_a(mmsi=211000001, lat=54.5, lon=10.25, sog=12.3, cog=87.6, heading=88, second=7, kind=1):
    return pack(
        *((kind, 6), (0, 2), (mmsi, 30), (5, 4), (0, 8), (round(sog * 10), 10), (0, 1)),
        *((round(lon * 600_000), 28), (round(lat * 600_000), 27), (round(cog * 10), 12)),
        *((heading, 9), (second, 6), (0, 25)),
    )


def report(mmsi=211000001, **values):
    return sentence(class_a(mmsi, **values))


def voyage(mmsi=211000001, name="ALBATROS", destination="KIEL VIA THE CANAL", ship_type=70):
    return pack(
        *((5, 6), (0, 2), (mmsi, 30), (0, 2), (9134270, 30), ("DABC", 42), (name, 120)),
        *((ship_type, 8), (100, 9), (20, 9), (8, 6), (9, 6), (1, 4), (0, 20), (72, 8)),
        *((destination, 120), (0, 2)),
    )


def part_a(mmsi, name):
    return pack((24, 6), (0, 2), (mmsi, 30), (0, 2), (name, 120))


def part_b(mmsi):
    return pack(
        *((24, 6), (0, 2), (mmsi, 30), (1, 2), (37, 8), (0, 42), ("DB12", 42)),
        *((7, 9), (5, 9), (2, 6), (1, 6), (0, 6)),
    )


def base_station(mmsi, time):
    fields = zip(time.timetuple()[:6], (14, 4, 5, 5, 6, 6), strict=True)
    return sentence(pack((4, 6), (0, 2), (mmsi, 30), *fields, (0, 90)))


class Notes(Reporter):
    def __init__(self):
        super().__init__()
        self.notes = []
        self.steps = []

    def note(self, message):
        self.notes.append(message)

    def progress(self, label, done, total):
        self.steps.append((done, total))


class Store:
    """An empty database in memory, and a folder for files to load into it."""

    def __init__(self, folder, threads=2):
        self.folder = folder
        self.con = connect(threads=threads)
        schema.create(self.con)
        self.reporter = Notes()

    @property
    def notes(self):
        return "\n".join(self.reporter.notes)

    def write(self, content, name="input"):
        if isinstance(content, list):
            content = "".join(f"{line}\n" for line in content)
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def load(self, *inputs, **options):
        sources = find_sources(inputs, self.reporter)
        outcomes = load_sources(self.con, sources, ReadOptions(**options), self.reporter)
        self.check_counts()
        return outcomes

    def read(self, content, **options):
        """Load one file that is expected to load."""
        (outcome,) = self.load(self.write(content), **options)
        assert outcome.status == "loaded", outcome.message
        return self

    def refusal(self, content, **options):
        """Load one file that is expected to fail, and give the message."""
        (outcome,) = self.load(self.write(content), **options)
        assert outcome.status == "failed"
        assert self.rows("from files") == self.rows("from positions") == self.rejects() == []
        return outcome.message

    def rows(self, query):
        return self.con.execute(query).fetchall()

    def positions(self, columns="mmsi, ts"):
        return self.rows(f"select {columns} from positions order by mmsi, ts, lat")

    def times(self):
        return [ts for (ts,) in self.positions("ts")]

    def statics(self, columns="mmsi, name"):
        return self.rows(f"select {columns} from static_reports order by mmsi, name, ts")

    def rejects(self):
        return self.rows("select line, reason from rejects order by line")

    def file(self):
        (row,) = records(self.con, "from files")
        return row

    def check_counts(self):
        for file in records(self.con, "from files"):
            kinds = ("position", "static", "other", "skipped")
            assert file["n_lines"] == file["n_rejects"] + sum(file[f"n_{k}_lines"] for k in kinds)
            its = f"where file_id = {file['file_id']}"
            stored = self.rows(
                f"""select
                (select count(*) from positions {its}),
                (select sum(n_positions) from aisduck_work.file_vessels {its}),
                (select count(distinct line) from rejects {its}),
                (select sum(n_reports) from static_reports {its})"""
            )[0]
            counts = ("n_positions", "n_positions", "n_rejects", "n_static_reports")
            assert [n or 0 for n in stored] == [file[name] for name in counts]
