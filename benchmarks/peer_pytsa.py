"""PyTSA from the paper's raw CSV to split tracks. Usage: DYNAMIC.csv STATIC.csv CORES"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytsa


def under_way(reports: pd.DataFrame) -> pd.DataFrame:
    return reports[reports["speed"].between(1, 30)]


def main(dynamic: str, static: str, cores: str) -> None:
    with tempfile.TemporaryDirectory(dir=".") as scratch:
        decoded = []
        for name, file in {"dynamic": dynamic, "static": static}.items():
            # PyTSA decodes folders, and pairs the two kinds of file by the day in their names.
            raw, done = Path(scratch, f"raw_{name}"), Path(scratch, name)
            raw.mkdir()
            done.mkdir()
            day = raw / "2021_07_01.csv"
            if name == "static":
                # It refuses a static file that holds any other type than 5.
                pd.read_csv(file).query("message_id == 5").to_csv(day, index=False)
            else:
                day.symlink_to(Path(file).resolve())
            pytsa.decode(raw, done, njobs=int(cores))
            decoded.append(list(done.iterdir()))
        world = pytsa.BoundingBox(LATMIN=50, LATMAX=62, LONMIN=3, LONMAX=16)
        agent = pytsa.SearchAgent(world, *decoded, preprocessor=under_way)
        ships = agent.extract_all(njobs=int(cores))
    if not (n_tracks := sum(len(ship.tracks) for ship in ships.values())):
        sys.exit(f"PyTSA made no tracks from {dynamic}.")
    print(n_tracks)


if __name__ == "__main__":
    main(*sys.argv[1:])
