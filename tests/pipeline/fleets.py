"""Seeded traffic of an exact size, made in bulk, for tests at the edges of DuckDB's chunks."""

import numpy as np
import pyarrow as pa

from tests.support import NM_PER_DEGREE, T0

FIRST_MMSI = 211_000_001
_T0_US = np.datetime64(T0, "us").astype(np.int64)


def fleet(rng, n_rows, n_ships, flaws=0.0, first_mmsi=FIRST_MMSI):
    """`n_rows` reports that no speed or place filters out, and some more that one does.

    `flaws` is about the share of reports that repeat, jump, lack a course or come from a twin.
    """
    ship = np.sort(np.append(np.arange(n_ships), rng.integers(n_ships, size=n_rows - n_ships)))
    firsts = np.searchsorted(ship, ship)

    def by_ship(values):
        return values[ship]

    def walk(steps):
        total = steps.cumsum()
        return total - total[firsts]

    def some(share):
        return rng.random(n_rows) < share

    gap = by_ship(rng.choice([3, 10, 30, 180], n_ships)) + rng.integers(3, size=n_rows)
    gap = np.where(some(0.004), rng.integers(400, 5000, n_rows), gap)
    sog = np.round(by_ship(rng.uniform(4, 20, n_ships)) + rng.normal(0, 0.3, n_rows), 1)
    # A steady turn keeps a ship of any number of reports in its own waters.
    cog = by_ship(rng.uniform(0, 360, n_ships)) + walk(rng.normal(0.5, 2, n_rows))
    run = sog * gap / 3600 / NM_PER_DEGREE
    lat = np.clip(by_ship(rng.uniform(-50, 50, n_ships)) + walk(run * _cos(cog)), -80, 80)
    start_lon = np.where(rng.random(n_ships) < 0.1, 179.99, rng.uniform(-170, 170, n_ships))
    lon = by_ship(start_lon) + walk(run * _cos(cog - 90) / _cos(lat))
    seconds = by_ship(rng.integers(3600, size=n_ships)) + walk(gap)
    rows = {"mmsi": first_mmsi + ship, "seconds": seconds, "lat": lat, "lon": lon}
    rows |= {"sog": sog, "cog": np.round(cog % 360, 1) % 360}

    echoes = np.flatnonzero(some(rng.uniform(0, 2 * flaws)) & (firsts < np.arange(n_rows)))
    for column in rows.values():
        column[echoes] = column[echoes - 1]
    kind = rng.integers(4, size=len(echoes))
    rows["seconds"][echoes[kind == 1]] += 1
    rows["lat"][echoes[kind == 2]] += 0.01
    rows["sog"][echoes[kind == 3]] += 0.1
    rows["lat"][some(flaws / 4)] += 0.05
    rows["lon"][by_ship(rng.random(n_ships) < 2 * flaws) & some(0.4)] += 3
    rows["cog"][some(rng.choice([0, flaws / 4]))] = np.nan
    silences = np.flatnonzero((gap > 1500) & some(0.5))
    return _table(_with_calls(rng, rows, silences, gap))


def _cos(degrees):
    return np.cos(np.radians(degrees))


def _with_calls(rng, rows, silences, gap):
    """Slow reports inside some of the silences, which make stops."""
    at = np.repeat(silences, rng.integers(2, rng.choice([10, 200]), len(silences)))
    still = {name: column[at] for name, column in rows.items()}
    still["seconds"] -= (gap[at] * rng.uniform(0.05, 0.95, len(at))).astype(np.int64)
    still["sog"] = np.round(rng.uniform(0, 0.4, len(at)), 1)
    return {name: np.append(rows[name], still[name]) for name in rows}


def _table(rows):
    seconds = rows.pop("seconds")
    rows["lat"], rows["lon"] = np.round([rows["lat"], (rows["lon"] + 180) % 360 - 180], 6)
    rows["ts"] = (_T0_US + seconds * 1_000_000).astype("datetime64[us]")
    rows["second"] = ((seconds + 20 * (seconds % 41 == 0)) % 60).astype(np.int8)
    return pa.table({name: pa.array(column, from_pandas=True) for name, column in rows.items()})
