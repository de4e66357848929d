"""Finds the vessel that a user means."""

from aisduck.engine.connection import Connection, scalar
from aisduck.errors import AisduckError
from aisduck.wording.voice import typed


def find_vessel(con: Connection, vessel: int | str) -> int:
    """The `mmsi` of a vessel given by MMSI, by its source's own id, or by its full name."""
    text = str(vessel).strip()
    number = int(text) if text.isascii() and text.removeprefix("-").isdigit() else None
    if number is not None and abs(number) >= 2**63:
        number = None
    for condition, value in (
        ("mmsi = ?", number),
        ("vessel_id = ?", text),
        ("upper(name) = upper(?)", text),
    ):
        query = f"select list(mmsi order by mmsi) from main.vessels where {condition}"
        match scalar(con, query, [value]):
            case [mmsi]:
                return int(mmsi)
            case [*several]:
                raise AisduckError(
                    f"{len(several)} vessels are called {text!r}. "
                    f"Give one MMSI: {', '.join(map(str, several[:10]))}."
                )
    raise AisduckError(
        f"The last build has no vessel {text!r}. "
        f"List them with: {typed('query', 'sql', 'select mmsi, name from vessels')}"
    )
