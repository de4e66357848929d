"""AISdb from a tag-block log to split tracks. Usage: FILE.log"""

import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import aisdb
from aisdb.database.sqlfcn_callbacks import in_timerange_validmmsi

# The simulated traffic starts on the first day of this month.
MONTH = {"start": datetime(2021, 7, 1), "end": datetime(2021, 7, 31)}
# The paper's longest gap, and the limits in the examples of AISdb's encoder.
GAP, METRES, KNOTS = timedelta(seconds=371), 250_000, 50
# A line takes about 75 bytes, so this asks for half of the lines.
BYTES_A_POINT = 150


def main(file: str) -> None:
    with tempfile.TemporaryDirectory(dir=".") as scratch:
        # AISdb knows a log by its ending.
        log = Path(scratch, "traffic.nm4").resolve()
        log.symlink_to(Path(file).resolve())
        db = str(log.with_suffix(".db"))
        with aisdb.SQLiteDBConn(db) as con:
            aisdb.decode_msgs([str(log)], dbconn=con, source="bench", verbose=False)
        # Only a new connection knows which months the file holds.
        with aisdb.SQLiteDBConn(db) as con:
            query = aisdb.DBQuery(dbconn=con, callback=in_timerange_validmmsi, **MONTH)
            ships = aisdb.TrackGen(query.gen_qry(), decimate=False)
            tracks = aisdb.encode_greatcircledistance(
                aisdb.split_timedelta(ships, GAP), distance_threshold=METRES, speed_threshold=KNOTS
            )
            sizes = [len(track["time"]) for track in tracks]
    # AISdb passes in silence over what it cannot read.
    if sum(sizes) < Path(file).stat().st_size / BYTES_A_POINT:
        sys.exit(f"AISdb made {len(sizes):,} tracks of only {sum(sizes):,} points from {file}.")
    print(len(sizes), sum(sizes))


if __name__ == "__main__":
    main(*sys.argv[1:])
