"""Runs in PyTSA's environment: ships as JSON on stdin, their tracks' legs as JSON to a file."""

import json
import sys
from itertools import pairwise
from pathlib import Path

from pytsa.structs import AISMessage
from pytsa.tsea.split import PauligTREX
from pytsa.tsea.targetship import TargetShip, Track


def main() -> None:
    splitter = PauligTREX(alpha=float(sys.argv[1]))
    legs = []
    for ship in json.load(sys.stdin):
        mmsi = ship["mmsi"]
        messages = [
            AISMessage(mmsi, r["second"], r["lat"], r["lon"], COG=r["cog"], SOG=r["sog"])
            for r in ship["reports"]
        ]
        target = TargetShip(None, mmsi, [Track(messages)], ship_length=ship["length_m"])
        splitter.trex(target)
        for track in target.tracks:
            legs += [(mmsi, a.timestamp, b.timestamp) for a, b in pairwise(track.messages)]
    Path(sys.argv[2]).write_text(json.dumps(legs))


if __name__ == "__main__":
    main()
