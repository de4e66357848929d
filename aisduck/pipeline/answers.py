"""Works out the answers from a timeline in scratch space, and moves them into the file."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial

from aisduck.answers import calls, encounters
from aisduck.answers.options import EncounterRules
from aisduck.answers.passages import PASSAGES, find_passages
from aisduck.answers.ships import make_legs
from aisduck.engine.connection import Connection, load_spatial, scalar, transaction
from aisduck.engine.scratch import create_like, scratch, stored
from aisduck.engine.space import Space
from aisduck.engine.store.migration import format_version
from aisduck.engine.store.schema import (
    ANSWER_AIDS,
    ANSWER_TABLES,
    PLACE_COLUMNS,
    create_table,
    stored_name,
)
from aisduck.pipeline.publish import warn_of_losses
from aisduck.pipeline.upgrade import run_with_reports, warn_if_outdated
from aisduck.pipeline.workshop import input_traits, local_fleet
from aisduck.reporter import Reporter
from aisduck.settings import Settings

# The tables of a build that the answers rest on.
SOURCES = ("timeline", "stops", "voyages", "exceptions")
_PASSED = (*PASSAGES, "clearings")


class Inquiry:
    """A timeline, of which answers can be asked. Nothing is stored until `store`."""

    def __init__(self, space: Space, reporter: Reporter, *, is_plain: bool = False) -> None:
        self.space = space
        self._reporter = reporter
        self._is_plain = is_plain
        self._made: list[str] = []
        self._asked: dict[str, str | None] = {}
        self._has_stays = False

    def find_calls(self, zones: str | None = None) -> None:
        """Make `places` and `port_calls`. `zones` is a query to use in place of the stored ones."""
        with self._reporter.stage("port calls"):
            self._reporter.progress("Finding port calls", 0, None)
            self.space.define("view", "zones", zones or f"from {stored(self.space.con, 'zones')}")
            self.space.table("answers/3_zones/edges")
            self._list_stays()
            calls.find_calls(self.space)
        self._made += ["places", "port_calls"]
        self._asked["port_calls"] = None

    def find_passages(self) -> None:
        """After `find_calls`, make `zone_visits` and `gate_crossings`."""
        if self.space.count("zones"):
            with self._reporter.stage("zones"):
                self._cross_zones()
        else:
            for name in _PASSED:
                create_like(self.space, name)
        self._made += _PASSED

    def _cross_zones(self, positions: str | None = None) -> None:
        task = partial(find_passages, top=self.space)
        self.follow("Crossing zones", task, _PASSED, positions=positions)

    def find_encounters(self, rules: EncounterRules) -> None:
        """Make `encounters`."""
        with self._reporter.stage("encounters"):
            self._list_stays()
            encounters.find_harbours(self.space)
            self._meet(rules)
            encounters.find_encounters(self.space, rules)
        self._made += ["encounters", *encounters.HOURLY]
        self._asked["encounters"] = rules.to_json()

    def _meet(self, rules: EncounterRules) -> None:
        """Make `meetings` and `lulls` for all hours."""
        self._compare_ships(rules)
        encounters.warn_of_gaps(self.space, rules, self._reporter)

    def _compare_ships(self, rules: EncounterRules, positions: str | None = None) -> None:
        task = partial(encounters.make_moves, rules=rules)
        self.follow("Following ships", task, ["moves", "coverage"], positions=positions)
        encounters.compare_ships(self.space, rules, self._reporter)

    def find_all(self) -> None:
        """All that a build keeps current."""
        self.find_calls()
        self.find_passages()
        if rules := stored_rules(self.space.con):
            self.find_encounters(rules)

    def _list_stays(self) -> None:
        if not self._has_stays:
            calls.list_stays(self.space)
            self._has_stays = True

    def follow(
        self,
        label: str,
        task: Callable[[Space], None],
        keep: Sequence[str],
        of: str = "periods",
        positions: str | None = None,
    ) -> None:
        """Run a task on the `legs` of each bucket of those ships that have a row in `of`.

        What it leaves in the tables `keep` can then be read here, under the same names.
        `positions` names a table with only some of the positions.
        """
        top = self.space
        top.table("answers/1_ships/ship_sizes", {"chosen_periods": of})
        if positions:
            some = {"restarts": "ship_sizes", "recent_positions": positions}
            top.table("plumbing/incremental/sizes", some, name="ship_sizes")
        own = f"from {top.ref(positions or 'positions')} semi join {top.ref('ship_sizes')}"
        top.define("view", "ship_positions", f"{own} using (mmsi)")
        inputs = {"positions": "ship_positions", "vessels": "ship_sizes", "sizes": "ship_sizes"}
        inputs |= {name: name for name in ("periods", "stops", "exceptions", of)}
        has_coarse_fixes = self._is_plain or input_traits(top).has_coarse_fixes

        def on_legs(bucket: Space) -> None:
            make_legs(bucket, has_coarse_fixes=has_coarse_fixes)
            task(bucket)
            bucket.drop("legs")

        with local_fleet(top, self._reporter, inputs, is_plain=self._is_plain) as fleet:
            fleet.each(label, on_legs, keep)
            for name in keep:
                top.define("view", name, fleet.whole(name))

    def store(self) -> None:
        """Put what was made in the place of the stored answers. Needs a transaction."""
        con = self.space.con
        for name in self._made:
            create_table(con, name)
            rows = f"from {self.space.ref(name)} order by all"
            con.execute(f"insert into {stored_name(name)} by name {rows}")
        for name, options in self._asked.items():
            _forget_question(con, name)
            con.execute(f"insert into {stored_name('questions')} values (?, ?)", [name, options])
        if "places" in self._made:
            for table, (key, *columns) in PLACE_COLUMNS.items():
                found = {"found": f"{table.removesuffix('s')}_places"}
                values = {"table": table, "key": key, "names": columns}
                con.execute(self.space.sql("plumbing/answers/set_places", found, **values))

    def publish(self, first: Callable[[], None] = lambda: None) -> None:
        """`store`, outside a build. `first` runs in the same transaction."""
        warn_of_losses(self.space.con, self._reporter, self._made)
        with transaction(self.space.con):
            first()
            self.store()


@contextmanager
def inquiry(
    con: Connection,
    settings: Settings,
    reporter: Reporter,
    files: Collection[int],
    sources: Mapping[str, str] | None = None,
    *,
    kind: Callable[[Space, Reporter], Inquiry] = Inquiry,
) -> Iterator[Inquiry]:
    """Ask of the timeline that was built from `files`: the stored one, or the queries `sources`.

    Works on a read-only connection.
    """
    load_spatial(con)
    with scratch(con, settings, files) as space:
        for name in SOURCES:
            space.define("view", name, sources[name] if sources else f"from {stored(con, name)}")
        space.view("answers/1_ships/periods")
        yield kind(space, reporter)


@contextmanager
def answering(
    top: Space,
    sources: Callable[[str], str],
    reporter: Reporter,
    kind: Callable[[Space, Reporter], Inquiry] = Inquiry,
) -> Iterator[Callable[[], None]]:
    """For a build that is about to be published: what stores its answers, in the transaction.

    `sources` gives the query for all the rows of one of the build's tables.
    """
    con = top.con
    if top.settings.tracks_only:
        if stored_rules(con) or scalar(con, "select count(*) from main.zones"):
            reporter.note("Zone visits, crossings and encounters are empty until a full build.")
        yield partial(_clear, con)
        return
    files = [n for (n,) in con.execute(f"select file_id from {top.ref('files')}").fetchall()]
    queries = {name: sources(name) for name in SOURCES}
    with inquiry(con, top.settings, reporter, files, queries, kind=kind) as asked:
        asked.find_all()
        yield asked.store


def _clear(con: Connection) -> None:
    for name in (*ANSWER_TABLES, *ANSWER_AIDS):
        create_table(con, name)
    _forget_question(con, "port_calls")


def _forget_question(con: Connection, name: str) -> None:
    con.execute(f"delete from {stored_name('questions')} where name = ?", [name])


def questions(con: Connection) -> dict[str, str | None]:
    """The kinds of answer that the file keeps, with their options."""
    if format_version(con) < 3:
        return {}
    return dict(con.execute(f"from {stored_name('questions')}").fetchall())


def stored_rules(con: Connection) -> EncounterRules | None:
    """The rules of the stored encounters, if those have been asked for."""
    text = questions(con).get("encounters")
    return EncounterRules.from_json(text) if text else None


def replace_encounters(con: Connection, rules: EncounterRules, reporter: Reporter) -> None:
    """Fill `encounters` from the stored timeline, now and at every later build."""
    run = run_with_reports(con)
    warn_if_outdated(con, reporter)
    with inquiry(con, run.settings, reporter, run.file_ids) as asked:
        asked.find_encounters(rules)
        asked.publish()


def clear_encounters(con: Connection) -> None:
    """Empty `encounters`, and leave it so."""
    with transaction(con):
        for name in ("encounters", *encounters.HOURLY):
            create_table(con, name)
        _forget_question(con, "encounters")
