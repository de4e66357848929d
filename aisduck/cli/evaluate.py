"""`aisduck evaluate`."""

from typing import TYPE_CHECKING, Annotated

import typer

from aisduck.cli.app import DEFAULT_DB, Db, Json, MemoryLimit, Threads, comma_list, command, reading
from aisduck.cli.terminal import print_json, print_table
from aisduck.settings import METHODS
from aisduck.wording.text import Count, some

if TYPE_CHECKING:
    from aisduck.analysis.evaluate import Evaluation


@command()
def evaluate(
    db: Db = DEFAULT_DB,
    seed: Annotated[int, typer.Option(metavar="N", help="Chooses the faults and the sample.")] = 0,
    method: Annotated[str, typer.Option(metavar="LIST", help="Methods to score.")] = ",".join(
        METHODS
    ),
    alpha: Annotated[
        str, typer.Option(metavar="LIST", help="Values of α to score method alpha with.")
    ] = "0.1,0.05,0.01,0.001",
    sample: Annotated[
        int, typer.Option(metavar="N", help="Of more positions, draw vessels with about this many.")
    ] = 500_000,
    threads: Threads = None,
    memory_limit: MemoryLimit = None,
    as_json: Json = False,
) -> None:
    """Score the methods on faults planted in a copy of your reports.

    The stored data is only read. The filters are those of the last build.
    """
    methods = comma_list(method, str, "--method", "alpha,continuity")
    alphas = comma_list(alpha, float, "--alpha", "0.05,0.01")
    with reading(db, threads, memory_limit) as database:
        result = database.evaluate(seed=seed, methods=methods, alphas=alphas, sample=sample)
    if as_json:
        print_json(result)
    else:
        _print_evaluation(result)


def _print_evaluation(result: "Evaluation") -> None:
    scope = "a sample of " if result.is_sample else ""
    print(Count("Clean reports", result.reports, f"of {scope}{some(result.vessels, 'vessel')}"))
    print(Count("  moved", result.moved_reports, "by 300 m to 30 km, in runs of 1 to 3"))
    print(Count("  stamped late", result.late_reports))
    print(Count("Second ships planted", result.shared_mmsis))
    print(Count("Reception gaps", result.gaps))
    print(Count("Sound legs", result.sound_legs))
    print()
    print_table(
        [
            "Method",
            "sound legs cut",
            "planted left",
            "false legs",
            "mixed tracks",
            "tracks",
            "median reports",
            "mean nm",
        ],
        [
            (
                f"alpha {score.alpha:g}" if score.alpha else score.method,
                f"{score.sound_legs_cut_share:.2%}",
                f"{score.planted_left_share:.1%}",
                f"{score.false_legs:,}",
                f"{score.mixed_tracks:,}",
                f"{score.tracks:,}",
                score.median_points,
                None if score.mean_length_nm is None else f"{score.mean_length_nm:,.2f}",
            )
            for score in result.scores
        ],
    )
    print(f"\nRecommended: aisduck run {result.recommended}")
    print("It has the smallest sum of the shares of legs cut, planted reports left and false legs.")
