"""`aisduck check`."""

from typing import TYPE_CHECKING, Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, command, reading
from aisduck.cli.terminal import print_json, print_table
from aisduck.errors import AisduckError
from aisduck.wording.text import cell, some

if TYPE_CHECKING:
    from aisduck.pipeline.check import Check

_MOST_ROWS, _MOST_NAMED = 40, 10


@command()
def check(
    db: Db = DEFAULT_DB,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help="Check only so many vessels.  [default: all]")
    ] = None,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Compute the result again the plain way, and compare.

    Changes nothing. Exits with 1 if the stored tables differ, and names the vessels.
    """
    with reading(db, threads, memory_limit) as database:
        result = database.check(sample=sample)
        remedy = database.settings().command(db)
    if as_json:
        print_json(result)
    else:
        _print(result)
    if not result.ok:
        mmsis = result.differing_vessels
        ids = {each.mmsi: each.vessel_id for each in result.differences}
        named = ", ".join(cell(ids[mmsi] or str(mmsi)) for mmsi in mmsis[:_MOST_NAMED])
        named += " and more" * (len(mmsis) > _MOST_NAMED)
        where = f" for {some(len(mmsis), 'vessel')}: {named}" if mmsis else ""
        raise AisduckError(f"The stored result is wrong{where}. Build it again with: {remedy}")


def _print(result: "Check") -> None:
    scope = ("a sample of " if result.is_sample else "") + some(result.vessels, "vessel")
    tracks = some(result.tracks, "track")
    print(f"Checked {scope}: computed {tracks} from {some(result.positions, 'position')}.")
    found = result.differences
    if not found:
        print("No differences.")
        return
    reports = [each for each in found if each.what == "reports"]
    if lost := sum(each.missing for each in reports):
        print(f"Lost: {some(lost, 'clean report')} in neither track_points nor outliers.")
    if any(each.what == "thresholds" for each in found):
        print("The thresholds differ, so a rebuild may change the tracks of other vessels too.")
    print()
    print_table(
        ["Differs", "Vessel", "missing", "unexpected"],
        [
            (d.what, d.vessel_id or d.mmsi, f"{d.missing:,}", f"{d.unexpected:,}")
            for d in found[:_MOST_ROWS]
        ],
    )
    if len(found) > _MOST_ROWS:
        print(f"... and {len(found) - _MOST_ROWS:,} more. --json lists all.")
