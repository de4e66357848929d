"""Seeded traffic over many days, with all that reaches across a midnight, and ways to feed it."""

import math
import random

from tests.support import NM_PER_DEGREE, at, report

DAY = 86400
PIERS = [(54.0, 8.0), (54.05, 8.1), (54.12, 8.02), (54.3, 7.7)]
FIRST_MMSI = 211000001


def _way(rng, days, step_s):
    """A ship that calls, pauses, anchors, drifts and falls silent: (s, lat, lon, sog, cog)."""
    (lat, lon), t, cog = rng.choice(PIERS), rng.randrange(DAY), 0.0

    def go(seconds, kn, *, towards=None, swing_m=0, is_heard=True):
        nonlocal lat, lon, t, cog
        end, squeeze = t + seconds, math.cos(math.radians(lat))
        while t < end:
            gap = step_s + rng.randrange(3)
            run = kn * gap / 3600 / NM_PER_DEGREE
            if towards:
                north, east = towards[0] - lat, (towards[1] - lon) * squeeze
                cog = math.degrees(math.atan2(east, north)) % 360
                if math.hypot(north, east) < run:
                    gap = max(round(gap * math.hypot(north, east) / run), 1)
                    run, end = math.hypot(north, east), t
            t += gap
            lat += run * math.cos(math.radians(cog))
            lon += run * math.sin(math.radians(cog)) / squeeze
            off = [(swing_m * f(t / 3000) + rng.gauss(0, 2)) / 111e3 for f in (math.sin, math.cos)]
            if is_heard:
                yield t, lat + off[0], lon + off[1], kn, cog

    while t < days * DAY:
        pier, kn = rng.choice(PIERS), rng.uniform(6, 14)
        # It passes by, again and again.
        for _ in range(rng.choice([0, 0, 0, 1, 12])):
            yield from go(rng.randrange(3000, 9000), kn, towards=(rng.uniform(53, 55), 8))
            yield from go(rng.randrange(2000, 30000), kn, towards=(54, 9), is_heard=False)
        for _ in range(rng.randrange(3)):
            yield from go(rng.randrange(300, 2400), kn, towards=pier)
            yield from rng.choice(
                [
                    go(rng.randrange(900, 7200), kn, is_heard=False),
                    go(rng.randrange(60, 500), 0),
                    go(rng.randrange(3600, 40000), 0.5),
                    go(rng.randrange(3600, 50000), 0, swing_m=80),
                    go(rng.randrange(3600, 20000), kn),
                ]
            )
        yield from go(DAY, kn, towards=pier)
        for _ in range(rng.randrange(1, 4)):
            seconds = rng.choice([200, 400, 3000, 30000, 60000]) * rng.uniform(0.5, 1.5)
            yield from go(seconds, 0, is_heard=rng.random() < 0.85)


def archive(seed, n_vessels=6, days=6, steps=(60, 120, 180)):
    """Rows of `positions`, in order of time. Faults crowd round the midnights."""
    rng, rows = random.Random(seed), []
    for n in range(n_vessels + 1):
        # The last ship uses the first one's MMSI for some hours.
        mmsi, hours = FIRST_MMSI + n % n_vessels, rng.uniform(0, 24 * days)
        lacks = rng.choice([{}, {}, {}, {"sog": None, "cog": None}])
        before = None
        for t, lat, lon, sog, cog in _way(rng, days, rng.choice(steps)):
            if t >= days * DAY or (n == n_vessels and not 0 < t / 3600 - hours < 5):
                continue
            row = report(t, round(lat, 6), round(lon, 6), round(sog, 1), round(cog) % 360, mmsi)
            row |= {"msg_type": 1} | lacks | ({"lat": row["lat"] + 3} if n == n_vessels else {})
            flaws = [
                [row | {"lat": row["lat"] + rng.choice([0.003, 0.01, 0.1])}],
                [row, row | {"ts": at(t + 1)}],
                [row, row | {"lat": row["lat"] + 1e-4}],
                [(before or row) | {"ts": row["ts"]}],
                [row | {"cog": None}],
                [row | {"lat": None, "lon": None}],
                [row | {"msg_type": 27 if n == 1 else 3}],
            ]
            share = 0.25 if (t + 600) % DAY < 1200 else 0.02
            rows += rng.choice(flaws) if rng.random() < share else [row]
            before = row
    return sorted(rows, key=lambda row: row["ts"])


def deliveries(seed, rows, n):
    """The rows in `n` parts: cut at midnights or anywhere, and some of them late."""
    rng = random.Random(seed)
    first, last = rows[0]["ts"], rows[-1]["ts"]
    cuts = [first + (last - first) * rng.uniform(0.35, 1) for _ in range(n - 1)]
    cuts = sorted(
        cut.replace(hour=0, minute=0, second=0, microsecond=0) if rng.random() < 0.6 else cut
        for cut in cuts
    )
    late = first + (last - first) * rng.random(), rng.choice([0, 600, 20000]), rng.randrange(n)
    parts = [[] for _ in range(n)]
    for row in rows:
        place = sum(row["ts"] >= cut for cut in cuts)
        is_late = 0 <= (row["ts"] - late[0]).total_seconds() < late[1] and row["mmsi"] % 2
        parts[max(place, late[2]) if is_late else place].append(row)
    return [part for part in parts if part]
