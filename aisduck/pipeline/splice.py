"""A stored table with each vessel's rows from some time on made again."""

from dataclasses import dataclass

from aisduck.engine.scratch import stored
from aisduck.engine.space import Space
from aisduck.engine.store.schema import stored_name


@dataclass(frozen=True)
class Splice:
    """The relation `rows` takes the place of the stored rows that meet `redone`.

    That is a condition on the row, `own`, and on its vessel's row in the relation `since`.
    """

    top: Space
    name: str
    rows: str
    since: str
    redone: str

    def side(self, rows: str, *, is_redone: bool) -> str:
        """The query for the part of another query that is made again, or for the rest."""
        return self.top.sql(
            "plumbing/incremental/side",
            {"since": self.since},
            rows=rows,
            redone=self.redone,
            is_redone=is_redone,
        )

    def whole(self) -> str:
        """The query for the rows that the table is about to have."""
        kept = self.side(f"from {stored(self.top.con, self.name)}", is_redone=False)
        return f"({kept}) union all by name (from {self.top.ref(self.rows)})"

    def store(self) -> None:
        """Change the stored table. Needs a transaction."""
        top, table = self.top, stored_name(self.name)
        top.con.execute(
            f"delete from {table} as own using {top.ref(self.since)} as since "
            f"where own.mmsi = since.mmsi and {self.redone}"
        )
        top.con.execute(f"insert into {table} by name from {top.ref(self.rows)}")
