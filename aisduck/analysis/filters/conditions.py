"""The rows that `--where` chooses from, and its conditions."""

from collections.abc import Iterable

import duckdb

from aisduck.engine.space import Space
from aisduck.errors import UsageError
from aisduck.wording.voice import arg


def require_conditions(space: Space, relation: str, conditions: Iterable[str]) -> None:
    """Refuse any text that is not a condition on a row of the relation."""
    for condition in conditions:
        if why := problem(space, relation, condition):
            columns = ", ".join(space.con.sql(f"from {space.ref(relation)}").columns)
            raise UsageError(f"{arg('where')} {condition!r}: {why}\nThe columns are {columns}.")


def problem(space: Space, relation: str, condition: str) -> str | None:
    """Why the text is not one condition on a row of the relation."""
    try:
        expression = duckdb.SQLExpression(condition)
        rows = space.con.sql(f"from {space.ref(relation)}")
        kind = str(rows.select(expression).types[0])
        rows.filter(f"({condition}\n)")
    except duckdb.Error as error:
        return str(error).splitlines()[0]
    return None if kind == "BOOLEAN" else f"it gives a {kind}, not true or false."


def choose(space: Space, conditions: list[str], name: str = "chosen") -> None:
    """Define `name` as those `candidates` that meet the conditions."""
    require_conditions(space, "candidates", conditions)
    space.view("outputs/filters/chosen", name=name, conditions=conditions)


def has_flags(space: Space) -> bool:
    """Whether `vessels` has the columns that the first releases did not write."""
    return "flag" in space.con.sql(f"from {space.ref('vessels')}").columns


def describe(space: Space, items: str, what: str) -> None:
    """Define `candidates`: the rows of `items`, with what is known of their vessels."""
    values = {"what": what, "has_flags": has_flags(space)}
    space.view("outputs/filters/described", {"items": items}, name="candidates", **values)
