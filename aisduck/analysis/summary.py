"""Reads the totals of a database, and says what is amiss or worth trying."""

from pathlib import Path

from aisduck.analysis.totals import Answers, Built, Stored, Summary, Timeline
from aisduck.engine.connection import Connection, records
from aisduck.engine.templates import render
from aisduck.methods import method_named
from aisduck.pipeline.answers import questions
from aisduck.pipeline.runs import Run, built_run, fitted_counts, is_current, last_run
from aisduck.pipeline.upgrade import edit_warning, how_to_catch_up, how_to_rebuild, release_warning
from aisduck.thresholds.fit import MIN_PAIRS
from aisduck.wording.voice import arg, call, given

FILTER_REASONS = (
    "no_position",
    "outside_area",
    "outside_period",
    "coarse_fix",
    "no_speed",
    "too_slow",
    "too_fast",
    "duplicate",
    "same_time",
)
# Kept thresholds are suspect if the share of legs that they cut has changed by this factor.
_DRIFT = 1.5
_MANY_PAIRS = 1_000_000


def summarise(con: Connection, db: Path | None = None) -> Summary:
    """Read the summary from the counts in the file, without touching the positions."""
    rejects = dict(con.execute(render("outputs/info/rejects")).fetchall())
    stored = Stored(rejects=rejects, **records(con, render("outputs/info/stored"))[0])
    run = last_run(con)
    built = _built(con, run) if run else None
    warnings, advice = _warnings(con, stored, built), _advice(stored, built)
    if run and (warning := _outgrown(con, run)):
        warnings.append(warning)
        advice = built.timeline.traits() if built and built.timeline else []
    if warning := release_warning(run):
        warnings.insert(0, warning)
    elif run and run.has_timeline and run.predates_answers:
        warning = (
            f"aisduck {run.aisduck_version} built the tracks, and knew no flags or port calls."
        )
        warnings.insert(0, f"{warning} {how_to_rebuild()}")
    if built and (warning or not built.is_current):
        command = built.settings.command(db)
        advice = [f"To rebuild the tracks with the same options:\n{command}"]
    return Summary(stored, built, warnings, advice)


def _built(con: Connection, run: Run) -> Built:
    counts = run.counts

    def group(prefix: str) -> dict[str, int]:
        return {k.removeprefix(prefix): n for k, n in counts.items() if k.startswith(prefix)}

    filtered = group("filtered.")
    method = method_named(run.settings.method)
    timeline = None
    if run.has_timeline:
        timeline = Timeline(**records(con, render("outputs/info/timeline"))[0])
    answers = None
    if "port_calls" in questions(con):
        answers = Answers(**records(con, render("outputs/info/answers"))[0])
    return Built(
        settings=run.settings,
        is_current=is_current(con, run),
        is_incremental=run.is_incremental,
        positions=counts["positions"],
        filtered={reason: filtered[reason] for reason in FILTER_REASONS if reason in filtered},
        kept=counts["kept"],
        pairs=counts["pairs"],
        split_points=counts["split_points"],
        split_points_by_test={test: counts[f"cut.{test}"] for test in method.cuts},
        segments=counts["segments"],
        dropped=group("dropped."),
        rejoins=method.rejoins(counts),
        track_points=counts["track_points"],
        tracks=counts["tracks"],
        rejected_tracks=dict(con.execute(render("outputs/info/rejected_tracks")).fetchall()),
        timeline=timeline,
        fitted_run_id=run.fitted_run_id,
        answers=answers,
        **records(con, render("outputs/info/built"))[0],
    )


def _warnings(con: Connection, stored: Stored, built: Built | None) -> list[str]:
    if built is None:
        return []
    found = []
    settings, n_fitted = built.settings, fitted_counts(con, built_run(con))["pairs"]
    if not built.is_current:
        found.append(f"The files have changed since the tracks were built. {how_to_catch_up()}")
    elif warning := edit_warning(built.positions, stored.positions):
        found.append(warning)
    if built.positions and not built.tracks:
        found.append(_why_no_tracks(built))
    elif settings.method == "alpha" and settings.thresholds == "fit" and 0 < n_fitted < MIN_PAIRS:
        found.append(
            f"The thresholds rest on only {n_fitted} pairs of reports. "
            f"Load more data and fit them again, or use {given('thresholds', 'paper')}."
        )
    if con.execute("from main.files where not has_sog and n_positions > 0 limit 1").fetchall():
        found.append(
            "Some input has no SOG column, or an empty one. Its speed filter uses neighbouring "
            "positions, and the tests that need reported speed or course are skipped for it."
        )
    return found


def _outgrown(con: Connection, run: Run) -> str | None:
    """Updates keep the thresholds, which may have been fitted to a receiver's first minutes."""
    then, now = fitted_counts(con, run), run.counts
    if run.fitted_run_id in (None, run.run_id) or not then["pairs"] or not now["pairs"]:
        return None
    cut_then, cut_now = (counts["split_points"] / counts["pairs"] for counts in (then, now))
    if not cut_then / _DRIFT <= cut_now <= cut_then * _DRIFT:
        side = "larger" if cut_now > cut_then else "smaller"
        change = f"They cut {cut_then:.0%} of those, and a far {side} share now"
    elif then["pairs"] < min(_MANY_PAIRS, now["pairs"] / 10):
        change = "There are over ten times as many now"
    else:
        return None
    return (
        f"The thresholds were fitted on {then['pairs']:,} pairs of reports. {change}. "
        f"{call('update(refit=True)', 'update --refit')} learns them anew, "
        "and renumbers the tracks."
    )


def _why_no_tracks(built: Built) -> str:
    if built.kept:
        return (
            f"No tracks: {built.kept:,} reports passed the filter, but no two of one vessel "
            "belong together. "
            f"Load a longer period, or see {call('explain(mmsi)', 'explain MMSI')}."
        )
    remedy = {
        "outside_area": f"Check {arg('bbox')}: it is west,south,east,north.",
        "outside_period": f"Check {arg('start')} and {arg('end')}: they are in UTC.",
        "too_slow": f"Keep slow reports with {given('min_sog', 0)}"
        + (", or see the table `stops`." if built.stops else "."),
        "too_fast": f"Raise {arg('max_sog')}.",
    }
    reason = max(built.filtered, key=built.filtered.__getitem__)
    return (
        f"No tracks: no vessel is moving in the reports that are left. Most are `{reason}`. "
        + remedy.get(reason, "See the view `filtered_positions`.")
    )


def _advice(stored: Stored, built: Built | None) -> list[str]:
    if built is None:
        return [f"{call('build()', 'run')} builds the tracks."] if stored.positions else []
    traits = built.timeline.traits() if built.timeline else []
    if built.settings.method == "alpha" and built.split_points > built.pairs / 10:
        return [
            *traits,
            f"The α-method cut {built.split_points / built.pairs:.0%} of the legs, as it does even "
            f"on sound data. For whole tracks, try {given('method', 'continuity')}."
            + " Stops and port calls do not depend on the method."
            * bool(built.timeline),
        ]
    return traits
