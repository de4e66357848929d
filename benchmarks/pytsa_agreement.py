"""Do aisduck and PyTSA keep the same legs? Exits with 1 if a log agrees on less than 99%.

    python benchmarks/pytsa_agreement.py FOLDER

FOLDER holds the CaribeWave logs named below; the default is $AISDUCK_CORPUS/raw. Both tools get
the same clean reports and ship lengths, and use the paper's thresholds. A leg is two consecutive
reports of one track. Agreement is the legs that both have, over the legs that either has.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from environments import PYTSA, python_with

from aisduck import Database

# Each log, and the zone of its clock.
LOGS = {
    "guadeloupe.log": None,
    "vernon_20160331.log": "Europe/Paris",
    "vernon_20160401.log": "Europe/Paris",
}
TARGET = 0.99

# PyTSA has no missing value: it gets the 360 that AIS sends for no course.
SHIPS = """
select mmsi, length_m, list(
    {second: epoch(ts)::bigint, lat: lat, lon: lon, sog: sog, cog: coalesce(cog, 360)} order by ts
) as reports
from clean_positions inner join vessels using (mmsi)
group by all
"""
LEGS = """
select mmsi, lag(epoch(ts)::bigint) over by_track as start, epoch(ts)::bigint
from track_points
window by_track as (partition by track_id order by ts)
qualify start is not null
"""


def both_legs(log: Path, alpha: float, python: Path) -> tuple[set[tuple], set[tuple]]:
    """The legs of aisduck and those of PyTSA."""
    with tempfile.TemporaryDirectory() as folder:
        with Database(Path(folder, "ais.duckdb")) as database:
            database.load(log, timezone=LOGS[log.name])
            database.build(thresholds="paper", alpha=alpha)
            ours = set(database.connection.execute(LEGS).fetchall())
            ships = json.dumps(database.query(SHIPS).to_pylist())
        result = Path(folder, "legs.json")
        command = [python, Path(__file__).resolve().with_name("pytsa_split.py"), str(alpha), result]
        subprocess.run(command, input=ships, text=True, check=True, cwd=folder, stdout=sys.stderr)
        return ours, set(map(tuple, json.loads(result.read_text())))


def main() -> int:
    corpus = os.environ.get("AISDUCK_CORPUS")
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path, default=corpus and Path(corpus, "raw"))
    parser.add_argument("--alpha", type=float, default=0.05)
    options = parser.parse_args()
    if not options.folder or not all((options.folder / name).is_file() for name in LOGS):
        parser.error(f"give a folder that holds {', '.join(LOGS)}")

    python = python_with("pytsa", PYTSA)
    found = {name: both_legs(options.folder / name, options.alpha, python) for name in LOGS}
    print("| Log | Legs in both | Only aisduck | Only PyTSA | Agreement |")
    print("| --- | ---: | ---: | ---: | ---: |")
    shares = []
    for name, (ours, theirs) in found.items():
        shares.append(len(ours & theirs) / len(ours | theirs))
        counts = (len(ours & theirs), len(ours - theirs), len(theirs - ours))
        print(f"| {name} | {' | '.join(f'{n:,}' for n in counts)} | {shares[-1]:.2%} |")
    return int(min(shares) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
