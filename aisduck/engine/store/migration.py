"""Brings a file of an earlier format up to this one, with all that it holds."""

from aisduck.engine.connection import Connection, scalar
from aisduck.engine.store.comments import describe
from aisduck.engine.store.schema import FORMAT_VERSION, create_table, drop, is_view, stored_name
from aisduck.engine.templates import WORK_SCHEMA, render

# What the rows of format 1 get in the new columns, until the next build.
_NEW_COLUMNS = {
    "stops": ("ship_no integer default 1", "kind varchar", "unheard_s double"),
    "voyages": ("ship_no integer default 1", "unheard_s double"),
}


def format_version(con: Connection) -> int:
    """That of the open file. One that is open read-only stays in the format that it has."""
    return int(scalar(con, f"select format_version from {WORK_SCHEMA}.format"))


def migrate(con: Connection) -> None:
    """From format 1 to 2, which has the timeline. Needs a transaction."""
    for name, columns in _NEW_COLUMNS.items():
        table = stored_name(name)
        if is_view(con, name):
            # The rows lie in Parquet files, which cannot gain a column.
            con.execute(f"create table {WORK_SCHEMA}.moving as from {table}")
            drop(con, name)
            con.execute(f"create table {table} as from {WORK_SCHEMA}.moving")
            con.execute(f"drop table {WORK_SCHEMA}.moving")
        for column in columns:
            con.execute(f"alter table {table} add column if not exists {column}")
        describe(con, "table", name, render(f"schema/{name}"))
    for name in ("timeline", "exceptions", "judge_tally", "halts"):
        create_table(con, name)
    drop(con, "spells")
    con.execute(f"update {WORK_SCHEMA}.format set format_version = {FORMAT_VERSION}")
