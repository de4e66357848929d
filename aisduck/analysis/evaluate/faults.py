"""Plants seeded faults in clean reports, and remembers the truth."""

from itertools import pairwise

import numpy as np

from aisduck.engine.arrays import Columns, Integers, changes

SOUND, MOVED, LATE = 0, 1, 2

_REPORTS_PER_MOVED_RUN = 100
_REPORTS_PER_LATE_STAMP = 1000
_REPORTS_PER_GAP = 1000
_VESSELS_PER_SHARED_MMSI = 10
# A planted report is at least this far from the ship.
_LEAST_M, _MOST_M = 300.0, 30_000.0
_MOST_LATE_S = 300.0
_LEAST_SHARING_REPORTS = 20
_EARTH_M = 6_371_000.0


def plant(clean: Columns, seed: int) -> tuple[Columns, int]:
    """The reports with faults in them, and the number of reception gaps.

    `clean` is sql/analysis/evaluate/sample.sql. The result adds each report's true `ship` and
    its `fault`.
    """
    rng = np.random.default_rng(seed)
    n = len(clean["mmsi"])
    reports = clean | {"ship": clean["mmsi"], "fault": np.full(n, SOUND, np.int8)}
    gaps = _starts(rng, n, _REPORTS_PER_GAP)
    lost, _ = _runs(reports, gaps, rng.integers(5, 51, len(gaps)))
    reports = {name: np.delete(column, lost) for name, column in reports.items()}
    _move(reports, rng)
    _share(reports, rng)
    _delay(reports, rng)
    return reports, len(gaps)


def _starts(rng: np.random.Generator, n: int, one_in: int) -> Integers:
    return np.sort(rng.choice(n, round(n / one_in), replace=False))


def _runs(reports: Columns, starts: Integers, lengths: Integers) -> tuple[Integers, Integers]:
    """The rows of runs, and the run of each. A run ends early at its ship's last report, and
    leaves a report free before the next run.
    """
    ship = reports["ship"]
    ends = np.minimum(starts + lengths, np.searchsorted(ship, ship[starts], side="right"))
    ends[:-1] = np.minimum(ends[:-1], starts[1:] - 1)
    run = np.repeat(np.arange(len(starts)), ends - starts)
    return starts[run] + np.arange(len(run)) - np.searchsorted(run, run), run


def _move(reports: Columns, rng: np.random.Generator) -> None:
    """Runs of 1 to 3 positions, each run moved as one. Every tenfold of distance is as likely."""
    starts = _starts(rng, len(reports["ship"]), _REPORTS_PER_MOVED_RUN)
    rows, run = _runs(reports, starts, rng.integers(1, 4, len(starts)))
    arc = (_LEAST_M * (_MOST_M / _LEAST_M) ** rng.random(len(starts)) / _EARTH_M)[run]
    bearing = rng.uniform(0, 2 * np.pi, len(starts))[run]
    lat = np.radians(reports["lat"][rows])
    sine = np.sin(lat) * np.cos(arc) + np.cos(lat) * np.sin(arc) * np.cos(bearing)
    east = np.arctan2(np.sin(bearing) * np.sin(arc) * np.cos(lat), np.cos(arc) - np.sin(lat) * sine)
    reports["lat"][rows] = np.degrees(np.arcsin(sine.clip(-1, 1)))
    reports["lon"][rows] = (reports["lon"][rows] + np.degrees(east) + 180) % 360 - 180
    reports["fault"][rows] = MOVED


def _share(reports: Columns, rng: np.random.Generator) -> None:
    """Gives some ships another's MMSI, shifted by whole minutes so that both sail at once."""
    bounds = np.append(np.flatnonzero(changes(reports["ship"])), len(reports["ship"]))
    ships = [slice(a, b) for a, b in pairwise(bounds) if b - a >= _LEAST_SHARING_REPORTS]
    n_pairs = min(len(ships) // 2, max(1, len(ships) // _VESSELS_PER_SHARED_MMSI))
    time_us = reports["time_us"]
    for pair in rng.choice(len(ships), (n_pairs, 2), replace=False):
        host, guest = (ships[n] for n in pair)
        apart_us = time_us[(host.start + host.stop) // 2] - time_us[(guest.start + guest.stop) // 2]
        # The odd fraction keeps the filter from taking one ship's report for the other's repeat.
        time_us[guest] += round(apart_us / 60e6) * 60_000_000 + 250_001
        reports["mmsi"][guest] = reports["mmsi"][host.start]


def _delay(reports: Columns, rng: np.random.Generator) -> None:
    """Single reports stamped so late that the ship has sailed on by 300 to 1,500 m."""
    rows = _starts(rng, len(reports["ship"]), _REPORTS_PER_LATE_STAMP)
    sailed_m = rng.uniform(_LEAST_M, 5 * _LEAST_M, len(rows))
    delay_s = sailed_m / np.maximum(reports["speed_kn"][rows] * 1852 / 3600, 1e-3)
    chosen = (delay_s <= _MOST_LATE_S) & (reports["fault"][rows] == SOUND)
    reports["time_us"][rows[chosen]] += np.rint(delay_s[chosen]).astype(np.int64) * 10**6 + 500_003
    reports["fault"][rows[chosen]] = LATE
