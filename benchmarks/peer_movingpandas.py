"""MovingPandas from NOAA's decoded CSV: a speed filter and a split at gaps. Usage: FILE.csv"""

import sys
from datetime import timedelta

import movingpandas
import pandas as pd


def main(file: str) -> None:
    columns = ["MMSI", "BaseDateTime", "LAT", "LON", "SOG"]
    reports = pd.read_csv(file, usecols=columns, parse_dates=["BaseDateTime"])
    reports = reports[reports["SOG"].between(1, 30)]
    vessels = movingpandas.TrajectoryCollection(
        reports, "MMSI", t="BaseDateTime", x="LON", y="LAT", crs="EPSG:4326"
    )
    print(len(movingpandas.ObservationGapSplitter(vessels).split(gap=timedelta(seconds=371))))


if __name__ == "__main__":
    main(*sys.argv[1:])
