"""`aisduck thresholds`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, comma_list, command, reading
from aisduck.cli.terminal import TerminalReporter, print_json, print_table
from aisduck.errors import UsageError
from aisduck.wording.text import cell

if TYPE_CHECKING:
    from aisduck.analysis.stability import SpanQuantile
    from aisduck.thresholds.limits import Threshold


@command()
def thresholds(
    db: Db = DEFAULT_DB,
    output: Annotated[
        Path | None,
        typer.Option(
            "--out", "--output", "-o", metavar="FILE", help="Save a CSV for `run --thresholds`."
        ),
    ] = None,
    alphas: Annotated[
        list[str] | None, typer.Option("--alpha", metavar="LIST", help="Fit for these α values.")
    ] = None,
    length_bins: Annotated[
        str | None, typer.Option(metavar="LIST", help="Fit for these lower bin edges, in metres.")
    ] = None,
    source: Annotated[
        str | None,
        typer.Option(
            "--thresholds", metavar="fit|paper|FILE", help="Fit anew, or show saved ones."
        ),
    ] = None,
    stability: Annotated[
        str | None,
        typer.Option(
            metavar="DAYS", help="Compare the first days with all the data, as in 1,7,30."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed for --stability.")] = 0,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Show or save the limits by ship length.

    With no options, those of the last build. A new fit uses that build's filters and leaves the
    stored tracks as they are.
    """
    from aisduck.ingest.guard import check_output  # noqa: PLC0415
    from aisduck.thresholds import saved as files  # noqa: PLC0415

    shares = comma_list(",".join(alphas), float, "--alpha", "0.1,0.05,0.01") if alphas else ()
    if stability is not None:
        if output or length_bins or source not in (None, "fit") or len(shares) > 1:
            raise UsageError(
                "--stability fits pooled limits for one α. "
                "It goes with none of -o, --length-bins and --thresholds."
            )
        days = comma_list(stability, float, "--stability", "1,7,30")
        with reading(db, threads, memory_limit) as database:
            spans = database.stability(days, alpha=shares[0] if shares else None, seed=seed)
        (print_json if as_json else _print_stability)(spans)
        return

    rows: list[Threshold]
    if source in (None, "fit"):
        bins = comma_list(length_bins, int, "--length-bins", "0,50,100") if length_bins else None
        with reading(db, threads, memory_limit) as database:
            shares = shares or ((database.settings().alpha,) if source else ())
            rows = database.thresholds(alphas=shares, length_bins=bins, save=output)
    elif length_bins:
        raise UsageError("Saved thresholds have their own bins, so --length-bins does not apply.")
    else:
        saved = files.read_saved(source)
        chosen = files.choose(saved, [*dict.fromkeys(shares or saved)], source)
        rows = [row for limits in chosen for row in limits.rows]
        if output:
            if output.expanduser().exists() and db.expanduser().exists():
                with reading(db) as database:
                    check_output(database.connection, output)
            files.write_saved(rows, output)
    (print_json if as_json else _print_limits)(rows)
    if not as_json and any(row.source == "paper" for row in rows):
        print(f"\nFrom {files.PAPER_CREDIT}.")
    if output:
        TerminalReporter().note(f"Saved. Apply them with `aisduck run --thresholds {output}`.")


def _print_limits(rows: Sequence["Threshold"]) -> None:
    """One table of metrics; or, as in the paper, one table of α values for each metric."""
    if not rows:
        print("The last build used no thresholds. To fit some, give --alpha.")
        return
    alphas = list(dict.fromkeys(row.alpha for row in rows))
    metrics = list(dict.fromkeys(row.metric for row in rows))
    if len(alphas) == 1:
        title = "Length" if alphas[0] is None else f"α = {alphas[0]:g}"
        _print_bins(title, {name: [r for r in rows if r.metric == name] for name in metrics})
    for metric in metrics if len(alphas) > 1 else ():
        print(end="" if metric == metrics[0] else "\n")
        own = [row for row in rows if row.metric == metric]
        _print_bins(metric, {f"α = {a:g}": [r for r in own if r.alpha == a] for a in alphas})
    if any(map(_borrows, rows)):
        print("\n* The bin has too few pairs, and uses the pooled limit.")


def _print_bins(title: str, columns: dict[str, list["Threshold"]]) -> None:
    cells = {(name, row.length_bin_m): _range(row) for name in columns for row in columns[name]}
    edges = sorted({edge for _, edge in cells if edge is not None})
    labels: dict[int | None, str] = {None: "pooled"}
    for edge, top in zip(edges, [*edges[1:], "∞"], strict=False):
        labels[edge] = f"[{edge}, {top}) m"
    print_table(
        [title, *(f"{name} " for name in columns)],
        [[label, *(cells.get((n, edge)) for n in columns)] for edge, label in labels.items()],
    )


def _range(row: "Threshold") -> str:
    upper = "∞" if row.upper is None else cell(row.upper)
    text = upper if row.lower is None else f"[{cell(row.lower)}, {upper}]"
    return text + ("*" if _borrows(row) else " ")


def _borrows(row: "Threshold") -> bool:
    # The α-method has one gap limit for all lengths, however many pairs there are.
    return row.source == "pooled" and row.length_bin_m is not None and row.metric != "gap_s"


def _print_stability(rows: Sequence["SpanQuantile"]) -> None:
    order = list(dict.fromkeys((row.metric, row.quantile) for row in rows if row.is_all))
    print_table(
        ["Metric", "q", "days", "pairs", "limit", "H-D", "minus all", "95% interval", "p "],
        [
            (
                row.metric,
                row.quantile,
                f"all {row.days:.3g}" if row.is_all else f"{row.days:g}",
                f"{row.n_pairs:,}",
                row.threshold,
                row.harrell_davis,
                *_verdict(row),
            )
            for key in order
            for row in rows
            if (row.metric, row.quantile) == key
        ],
    )
    print("\nH-D is the Harrell-Davis estimate of the limit.")
    if any(row.differs for row in rows):
        print("* Differs from all the data at the 5% level, after Hochberg's correction.")


def _verdict(row: "SpanQuantile") -> tuple[str, str, str]:
    if row.is_all:
        return "", "", ""
    interval = f"[{row.ci_lower:.3g}, {row.ci_upper:.3g}]"
    return f"{row.difference:.3g}", interval, f"{row.p_value:.3f}{'*' if row.differs else ' '}"
