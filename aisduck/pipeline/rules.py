"""The rules that reject a track."""

import duckdb

from aisduck.engine.connection import connect, load_spatial
from aisduck.engine.templates import literal, render
from aisduck.errors import UsageError
from aisduck.settings import Settings
from aisduck.wording.voice import arg


def rules(settings: Settings) -> list[tuple[str, str]]:
    """Each rule's name, and the condition over a row of `tracks` under which it fires."""
    found = []
    if settings.min_points is not None:
        found.append(("min_points", f"n_points < {literal(settings.min_points)}"))
    if settings.min_hull_area is not None:
        found.append(("min_hull_area", f"hull_area_m2 < {literal(settings.min_hull_area)}"))
    # The line break ends a comment in the user's text.
    return found + [(condition, f"{condition}\n") for condition in settings.reject_if]


def check_rules(settings: Settings) -> None:
    """Refuse a `--reject-if` that is not one condition on one track, before any long work."""
    if not settings.reject_if:
        return
    with connect() as con:
        load_spatial(con, if_available=True)
        con.execute(render("schema/tracks"))
        # Renamed, because a rule that looked at other tracks would see only its own bucket's.
        con.execute("alter table tracks rename to one_track")
        track = con.sql("select * exclude (is_accepted, rejected_by) from one_track")
        for condition in settings.reject_if:
            try:
                expression = duckdb.SQLExpression(condition)
                track.filter(f"({condition}\n)").fetchall()
                kind = str(track.select(expression).types[0])
            except duckdb.Error as error:
                raise UsageError(
                    f"{arg('reject_if')} {condition!r} is not a condition on one track: "
                    f"{str(error).splitlines()[0]}\nIts columns are {', '.join(track.columns)}."
                ) from error
            if kind != "BOOLEAN":
                raise UsageError(
                    f"{arg('reject_if')} {condition!r} gives a {kind}, not true or false. "
                    "Compare it with something, as in 'length_nm < 2'."
                )
