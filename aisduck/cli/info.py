"""`aisduck info` and `aisduck explain`."""

from typing import TYPE_CHECKING, Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, command, reading
from aisduck.cli.summary import conclude
from aisduck.cli.terminal import print_json, print_table
from aisduck.wording.text import Count, cell

if TYPE_CHECKING:
    from aisduck.analysis.explain import Explanation, Story

_FILES = """
select file_id, format, n_lines, n_positions, n_rejects, path, notes
from main.files order by file_id
"""


@command()
def info(
    db: Db = DEFAULT_DB,
    files: Annotated[bool, typer.Option("--files", help="List the loaded files first.")] = False,
    as_json: Json = False,
) -> None:
    """Show what the file holds, and where every line went."""
    with reading(db) as database:
        loaded = database.connection.sql(_FILES).to_arrow_table().to_pylist()
        if files and not as_json:
            header = ["file_id", "format", "lines", "positions", "rejects", "path"]
            print_table(header, [list(row.values())[:-1] for row in loaded], "><>>><")
            print()
        conclude(db, database.reporter, database.summary(), [], as_json, files=loaded)


@command(context_settings={"ignore_unknown_options": True})
def explain(
    vessel: Annotated[
        str,
        typer.Argument(
            metavar="VESSEL", help="The vessel's MMSI, id or name, or a part of its name."
        ),
    ],
    db: Db = DEFAULT_DB,
    limit: Annotated[
        int, typer.Option(metavar="N", min=0, help="Rows to list of each table; 0 lists all.")
    ] = 20,
    as_json: Json = False,
) -> None:
    """Show a vessel's timeline, and why its reports were cut or left out."""
    with reading(db) as database:
        story = database.explain(vessel)
        if as_json:
            print_json(story)
        else:
            _print_vessel(story)
            _print_split_points(story, limit)
            if story.timeline:
                _print_timeline(story.timeline, limit)


def _print_vessel(story: "Explanation") -> None:
    vessel = story.vessel
    length = f"{vessel['length_m']:g} m" if vessel["length_m"] else "length unknown"
    parts = [vessel["vessel_id"] or vessel["mmsi"], vessel["name"], vessel["ship_category"], length]
    print(", ".join(cell(part) for part in parts if part is not None), end="\n\n")
    print(Count("Positions", vessel["n_positions"]))
    print(Count("  filtered out", sum(story.filtered.values()), story.filtered))
    print(Count("  dropped by the method", sum(story.dropped.values()), story.dropped))
    print(Count("  in tracks", story.track_points))
    print(Count("Tracks", story.tracks, f"method {story.method}"))
    if story.thresholds:
        print()
        print_table(
            ["Its limits", "lower", "upper", "source", "pairs"],
            [(t.metric, t.lower, t.upper, t.source, t.n_pairs) for t in story.thresholds],
        )


def _print_split_points(story: "Explanation", limit: int) -> None:
    if not story.split_points:
        print("\nNo split points.")
    _print_rows(
        ["Split point (UTC)", "lat", "lon", "then", "because"],
        [
            (p.ts, f"{p.lat:.5f}", f"{p.lon:.5f}", p.outcome, "; ".join(map(str, p.failures)))
            for p in story.split_points
        ],
        "<>><<",
        limit,
    )


def _print_timeline(story: "Story", limit: int) -> None:
    print()
    print(Count("In the timeline", story.points))
    print(Count("Left out of it", sum(story.left_out.values()), story.left_out))
    _print_rows(
        ["Period from (UTC)", "to", "ship", "state", "nm", "reports", "hours unheard"],
        [
            (
                p["start_ts"],
                p["end_ts"],
                p["ship_no"],
                p["state"],
                f"{p['distance_nm']:,.1f}",
                p["n_reports"],
                f"{p['unheard_s'] / 3600:,.1f}" if p["unheard_s"] else "",
            )
            for p in story.periods
        ],
        "<<><>>>",
        limit,
    )
    _print_rows(
        ["Not believed (UTC)", "lat", "lon", "reason"],
        [(p["ts"], f"{p['lat']:.5f}", f"{p['lon']:.5f}", p["reason"]) for p in story.disbelieved],
        "<>><",
        limit,
    )


def _print_rows(header: list[str], rows: list[tuple[object, ...]], align: str, limit: int) -> None:
    if rows:
        print()
        print_table(header, rows[: limit or None], align)
    if 0 < limit < len(rows):
        print(f"... and {len(rows) - limit:,} more. --limit 0 lists all.")
