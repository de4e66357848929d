"""`aisduck compare`."""

from typing import Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, comma_list, command, reading
from aisduck.cli.terminal import print_json, print_table
from aisduck.settings import METHODS

_HEADER = ("Method", "discarded", "share", "split points", "tracks")
_MAXIMA = ("turn °/s", "ΔSOG kn", "kn/s", "leg nm", "gap s")


@command()
def compare(
    db: Db = DEFAULT_DB,
    methods: Annotated[
        list[str] | None,
        typer.Option("--method", metavar="LIST", help=f"Methods.  [default: {','.join(METHODS)}]"),
    ] = None,
    alphas: Annotated[
        list[str] | None,
        typer.Option("--alpha", metavar="LIST", help="α values.  [default: the last build's]"),
    ] = None,
    mmsi: Annotated[
        str | None,
        typer.Option("--mmsi", "--vessel", metavar="MMSI", help="One vessel, by MMSI, id or name."),
    ] = None,
    thresholds: Annotated[
        str, typer.Option(metavar="fit|paper|FILE", help="Where method alpha gets its thresholds.")
    ] = "fit",
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Show what each method discards, cuts and leaves in tracks.

    Uses the last build's filters and leaves the stored tracks as they are. For one vessel, the
    thresholds are still fitted to all.
    """
    names = comma_list(",".join(methods or METHODS), str, "--method", "alpha,zhao")
    shares = comma_list(",".join(alphas), float, "--alpha", "0.1,0.05,0.01") if alphas else ()
    with reading(db, threads, memory_limit) as database:
        rows = database.compare(names, alphas=shares, vessel=mmsi, thresholds=thresholds)
    if as_json:
        print_json(rows)
        return
    source = "are fitted" if thresholds == "fit" else f"come from {thresholds}"
    print(f"{rows[0].reports:,} reports pass the filters.", end="")
    print(f" The thresholds of alpha {source}.\n" if "alpha" in names else "\n")
    print_table(
        _HEADER + _MAXIMA,
        [
            (
                row.method if row.alpha is None else f"{row.method} {row.alpha:g}",
                f"{row.discarded:,}",
                f"{row.discarded / row.reports:.1%}" if row.reports else None,
                f"{row.split_points:,}",
                f"{row.tracks:,}",
                row.max_turn_rate_deg_s,
                row.max_speed_change_kn,
                row.max_acceleration_kn_s,
                row.max_distance_nm,
                row.max_gap_s,
            )
            for row in rows
        ],
    )
    print("\nThe last five columns are the largest values left inside a track.")
