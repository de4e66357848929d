"""Works the answers out again from the stored timeline, the plain way, and compares."""

from dataclasses import replace
from functools import partial

from aisduck.engine.connection import Connection
from aisduck.engine.scratch import stored
from aisduck.engine.store.schema import ANSWER_TABLES, PLACE_COLUMNS, column_names
from aisduck.pipeline.answers import Inquiry, inquiry, questions, stored_rules
from aisduck.pipeline.differences import Difference, differences
from aisduck.pipeline.runs import Run
from aisduck.reporter import Reporter


def answer_tables(con: Connection) -> list[str]:
    """Those that the file holds answers in."""
    asked = questions(con)
    return [n for n in ANSWER_TABLES if (n if n == "encounters" else "port_calls") in asked]


def compare_answers(con: Connection, run: Run, chosen: str, reporter: Reporter) -> list[Difference]:
    """`chosen` is the `where` clause of a sample, if any.

    A ship's encounters depend on all the others, so a sample leaves them out.
    """
    tables = [name for name in answer_tables(con) if not (chosen and name == "encounters")]
    if not tables:
        return []
    plain = partial(Inquiry, is_plain=True)
    with inquiry(con, run.settings, reporter, run.file_ids, kind=plain) as asked:
        space = asked.space
        sides = {name: (name, column_names(name)) for name in tables}
        if "places" in tables:
            asked.find_calls()
            space.define(
                "view", "periods", f"from ({space.sql('answers/1_ships/periods')}) {chosen}"
            )
            asked.find_passages()
            sides |= {
                name: (f"{name.removesuffix('s')}_places", ["mmsi", *names])
                for name, names in PLACE_COLUMNS.items()
            }
        if "encounters" in tables and (rules := stored_rules(con)):
            asked.find_encounters(rules)
        found = []
        for name, (made, columns) in sides.items():
            # A place belongs to no vessel.
            more, which = (", 0 as mmsi", "") if name == "places" else ("", chosen)
            for side, source in {"expected": space.ref(made), "stored": stored(con, name)}.items():
                space.define("view", f"{side}_{name}", f"select *{more} from {source} {which}")
            unlike = differences(space, name, list(dict.fromkeys(["mmsi", *columns])))
            found += [replace(each, mmsi=None) if name == "places" else each for each in unlike]
    return found
