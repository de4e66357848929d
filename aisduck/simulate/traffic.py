"""The messages that a receiver hears from a fleet, a stretch of time after another."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from aisduck.simulate.fleet import UNDER_WAY, Floats, Ship, degrees
from aisduck.simulate.lanes import LATITUDES, LONGITUDES

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

DUPLICATE_SHARE = 0.02
BAD_CHECKSUM_SHARE = 0.001
JUMP_SHARE = 0.0005
N_STATIONS = 8
# Ships send this many reports for each that is heard.
_SENT_PER_HEARD = 1.03


@dataclass(frozen=True)
class Batch:
    """Messages in time order. A static report carries its ship's latest position too."""

    ship: Integers  # Index into the fleet
    ms: Integers  # Milliseconds since 1970
    lat: Integers  # In 1/600,000 degree, as AIS sends it
    lon: Integers
    sog: Integers  # In 1/10 knot
    cog: Integers  # In 1/10 degree
    status: Integers
    station: Integers
    is_static: Flags
    is_garbled: Flags

    def __len__(self) -> int:
        return len(self.ship)

    def only(self, rows: Flags) -> "Batch":
        """The messages for which `rows` is true."""
        return Batch(*(getattr(self, field.name)[rows] for field in fields(self)))


class Timetable:
    """Where and when each ship sends its n-th report.

    All the round trips lie end to end on two axes, seconds and reports, so that one binary
    search serves the whole fleet.
    """

    def __init__(self, ships: list[Ship]) -> None:
        legs = np.concatenate([ship.legs for ship in ships])
        ends = np.concatenate([np.roll(ship.legs[:, :2], -1, axis=0) for ship in ships])
        self.lat, self.lon, self.seconds, self.speed, self.course, status, every_s = legs.T.copy()
        self.status = status.astype(np.int64)
        self.north, self.east = (ends - legs[:, :2]).T.copy()
        self.clock = np.concatenate([[0], self.seconds.cumsum()])
        self.counter = np.concatenate([[0], (self.seconds / every_s).cumsum()])
        bounds = np.cumsum([0, *(len(ship.legs) for ship in ships)])
        self.first_second, self.trip_seconds = self.clock[bounds[:-1]], np.diff(self.clock[bounds])
        self.first_count, self.trip_count = self.counter[bounds[:-1]], np.diff(self.counter[bounds])
        self.lead = self.trip_seconds * [ship.phase for ship in ships]

    def count(self, second: float) -> Floats:
        """Each ship's report counter, this long after the start."""
        trips, within = np.divmod(self.lead + second, self.trip_seconds)
        counted = np.interp(self.first_second + within, self.clock, self.counter)
        return np.asarray(trips * self.trip_count + counted - self.first_count)

    def locate(self, ship: Integers, count: Floats) -> tuple[Integers, Floats, Floats]:
        """The leg, the share of it that is done, and the second, for readings of the counter."""
        trips = np.floor(count / self.trip_count[ship])
        counted = count - trips * self.trip_count[ship] + self.first_count[ship]
        leg = np.searchsorted(self.counter[1:-1], counted, side="right")
        done = (counted - self.counter[leg]) / (self.counter[leg + 1] - self.counter[leg])
        second = trips * self.trip_seconds[ship] - (self.first_second + self.lead)[ship]
        return leg, done, second + self.clock[leg] + done * self.seconds[leg]


class Traffic:
    """Exactly `messages` messages over `seconds`. With a `heavy_share`, ship 0 sends that share."""

    def __init__(
        self,
        ships: list[Ship],
        *,
        messages: int,
        seconds: int,
        start_s: int,
        static_share: float,
        heavy_share: float,
    ) -> None:
        self._table = Timetable(ships)
        self._start_s = start_s
        self._messages = messages
        self._static_share = static_share
        self._origin = self._table.count(0)
        usual = self._table.count(seconds) - self._origin
        if heavy_share:
            shares = np.append(heavy_share, (1 - heavy_share) * usual[1:] / usual[1:].sum())
        else:
            shares = usual / usual.sum()
        wanted = messages * (1 - static_share - DUPLICATE_SHARE) * _SENT_PER_HEARD
        # A ship's count is rounded down, so allow each one report more.
        self._pace = (wanted * shares + 1) / usual
        # Without this, all the ships would report in step.
        self._origin -= np.array([ship.phase for ship in ships]) / self._pace
        self._total = int(self._sent(seconds).sum())
        self.shortest_interval_s = 10 / float(self._pace.max())

    def _sent(self, second: int) -> Integers:
        return np.asarray((self._table.count(second) - self._origin) * self._pace, np.int64)

    def between(self, begin: int, end: int, rng: np.random.Generator) -> Batch:
        """The messages from `begin` to `end` seconds after the start."""
        before, after = self._sent(begin), self._sent(end)
        low, high = (int(sent.sum()) * self._messages // self._total for sent in (before, after))
        counts = after - before
        ship = np.repeat(np.arange(len(counts)), counts)
        number = np.arange(len(ship)) + (before + 1 - counts.cumsum() + counts)[ship]
        table = self._table
        leg, done, second = table.locate(ship, number / self._pace[ship] + self._origin[ship])
        ms = (second * 1000).astype(np.int64).clip(begin * 1000, end * 1000 - 1)
        noise = rng.standard_normal((4, len(ship)), dtype=np.float32)
        lat, lon = _fixes(table, leg, done, noise, rng)
        moving = table.status[leg] == UNDER_WAY
        sog = np.rint(10 * table.speed[leg] + noise[2] * (0.5 + moving)).clip(0).astype(np.int64)
        cog = (10 * table.course[leg] + noise[3] * np.where(moving, 12, 600)).astype(np.int64)

        rows, is_static, is_repeat = self._heard(len(ship), high - low, rng)
        order = np.argsort(ms[rows] * len(rows) + np.arange(len(rows)))
        rows, is_static, is_repeat = rows[order], is_static[order], is_repeat[order]
        return Batch(
            ship=ship[rows],
            ms=ms[rows] + self._start_s * 1000,
            lat=lat[rows],
            lon=lon[rows],
            sog=sog[rows],
            cog=cog[rows] % 3600,
            status=table.status[leg[rows]],
            station=(lat[rows] // 600_000 + is_repeat) % N_STATIONS,
            is_static=is_static,
            is_garbled=~is_static & (rng.random(len(rows)) < BAD_CHECKSUM_SHARE),
        )

    def _heard(
        self, sent: int, quota: int, rng: np.random.Generator
    ) -> tuple[Integers, Flags, Flags]:
        """Which reports fill the quota, and which of those stand for static reports or repeats."""
        n_static = round(quota * self._static_share)
        n_first = min(sent, quota - n_static - round(quota * DUPLICATE_SHARE))
        first = np.delete(np.arange(sent), rng.choice(sent, sent - n_first, replace=False))
        rows = np.concatenate([first, rng.choice(first, quota - n_first)])
        place = np.arange(quota)
        is_static = place >= quota - n_static
        return rows, is_static, (place >= n_first) & ~is_static


def _fixes(
    table: Timetable,
    leg: Integers,
    done: Floats,
    noise: NDArray[np.float32],
    rng: np.random.Generator,
) -> tuple[Integers, Integers]:
    """Positions with a few metres of noise and, now and then, a jump of 0.5 to 20 km."""
    lat = table.lat[leg] + done * table.north[leg] + noise[0] * 2e-5
    lon = table.lon[leg] + done * table.east[leg] + noise[1] * 3.5e-5
    jumps = np.flatnonzero(rng.random(len(leg)) < JUMP_SHARE)
    metres, bearing = 500 * 40 ** rng.random(len(jumps)), rng.uniform(0, 2 * np.pi, len(jumps))
    north, east = degrees(metres * np.cos(bearing), metres * np.sin(bearing), lat[jumps])
    lat[jumps] = (lat[jumps] + north).clip(*LATITUDES)
    lon[jumps] = (lon[jumps] + east).clip(*LONGITUDES)
    return np.rint(lat * 600_000).astype(np.int64), np.rint(lon * 600_000).astype(np.int64)
