"""A place where the SQL steps run and name their results."""

from collections import Counter
from collections.abc import Mapping

from aisduck.settings import Settings
from aisduck.store.engine import Connection, scalar
from aisduck.templates import render


class Space:
    """One bucket's schema. A step's result is named after its template, unless told otherwise.

    Its connection runs on one thread, and its rows are in (mmsi, ts) order from the first step on.
    DuckDB keeps that order through filters and through windows with an empty `over ()`, so the
    steps need no further sort. A join does not keep it.
    """

    in_vessel_order = ""

    def __init__(self, con: Connection, schema: str, settings: Settings, max_rows: int) -> None:
        self.con = con
        self.schema = schema
        self.settings = settings
        self.max_rows = max_rows  # how many rows a step may hold in memory at once

    def ref(self, name: str) -> str:
        """The full name of a relation here."""
        return f"{self.schema}.{name}"

    def sql(
        self, template: str, inputs: Mapping[str, str] | None = None, /, **values: object
    ) -> str:
        """A template's statement. `inputs` puts other relations in place of those it names."""
        renamed = inputs or {}
        shared = {"settings": self.settings, "in_vessel_order": self.in_vessel_order}
        return render(template, lambda name: self.ref(renamed.get(name, name)), **shared | values)

    def view(
        self, template: str, inputs: Mapping[str, str] | None = None, /, **values: object
    ) -> None:
        """Define a step as a view. `name=` renames it."""
        self._step("view", template, inputs, values)

    def table(
        self, template: str, inputs: Mapping[str, str] | None = None, /, **values: object
    ) -> None:
        """Run a step and keep its rows. `name=` renames it."""
        self._step("table", template, inputs, values)

    def _step(
        self, kind: str, template: str, inputs: Mapping[str, str] | None, values: dict[str, object]
    ) -> None:
        name = str(values.pop("name", template.rpartition("/")[2]))
        self.define(kind, name, self.sql(template, inputs, **values))

    def define(self, kind: str, name: str, query: str) -> None:
        """Make a query the `view` or `table` called `name`."""
        self.con.execute(f"create or replace {kind} {self.ref(name)} as\n{query}")

    def drop(self, *tables: str) -> None:
        """Free tables that no later step needs."""
        for name in tables:
            self.con.execute(f"drop table {self.ref(name)}")

    def count(self, name: str) -> int:
        """The number of rows in a relation."""
        return int(scalar(self.con, f"select count(*) from {self.ref(name)}"))

    def reasons(self, name: str, prefix: str) -> Counter[str]:
        """A relation's rows counted by their `reason`, as `prefix.reason`."""
        rows = self.con.execute(self.sql("build/reason_counts", {"rows": name})).fetchall()
        return Counter({f"{prefix}.{reason}": n for reason, n in rows})
