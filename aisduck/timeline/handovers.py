"""What the judge carries from one sitting into the next, so that an update can begin there."""

from collections import defaultdict

import numpy as np

from aisduck.engine.arrays import lend
from aisduck.engine.space import Space
from aisduck.timeline.ships import Piece, Ships

# An MMSI with more ships is judged from its first report each time.
_MOST_SHIPS = 10
_COLUMNS = {
    **dict.fromkeys(("mmsi", "day_no", "place", "ship_no"), np.int64),
    **dict.fromkeys(Piece._fields, np.float64),
    "size": np.int64,
    "is_doubted": np.int8,
}


class Handovers:
    """Gives each MMSI its `Ships`, and notes them as each of its sittings begins.

    `resumed` names a relation like `handovers`, with the one sitting at which each MMSI begins.
    """

    def __init__(self, bucket: Space, resumed: str | None) -> None:
        self._bucket = bucket
        self._earlier: dict[int, dict[int, Piece]] = defaultdict(dict)
        self._rows: list[tuple[float, ...]] = []
        self._sitting: tuple[int | None, int] = (None, 0)
        self._ships = Ships()
        if resumed:
            columns = ", ".join(("mmsi", "ship_no", *Piece._fields))
            query = f"select {columns} from {bucket.ref(resumed)} order by mmsi, place"
            for mmsi, ship, *piece in bucket.con.execute(query).fetchall():
                self._earlier[mmsi][ship] = Piece(*piece)

    def ships(self, mmsi: int, day_no: int) -> Ships:
        """For a chunk of the sitting that begins on this day. Chunks must come in order."""
        if mmsi != self._sitting[0]:
            self._ships = Ships(self._earlier.get(mmsi))
        if (mmsi, day_no) != self._sitting and len(self._ships.latest) <= _MOST_SHIPS:
            for place, (ship, piece) in enumerate(self._ships.latest.items()):
                self._rows.append((mmsi, day_no, place, ship, *piece))
        self._sitting = mmsi, day_no
        return self._ships

    def keep(self) -> None:
        """Make the table `handovers`."""
        columns = {
            name: np.array([row[n] for row in self._rows], kind)
            for n, (name, kind) in enumerate(_COLUMNS.items())
        }
        with lend(self._bucket.con, "handed", columns):
            self._bucket.table("plumbing/seams/handovers")
