"""A build in scratch space, which leaves the stored tables as they are."""

import shutil
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from uuid import uuid4

from aisduck.engine.buckets import bucket_queries, plan
from aisduck.engine.connection import Connection, hide_progress_bar, load_spatial, scalar
from aisduck.engine.fleet import Fleet, LocalFleet
from aisduck.engine.scratch import scratch, stored
from aisduck.engine.space import SortedSpace, Space
from aisduck.engine.store.schema import TRACK_TABLES
from aisduck.engine.templates import literal
from aisduck.methods import method_named
from aisduck.pipeline import steps, timeline
from aisduck.pipeline.prepare import PREPARED, Traits, prepare, prepare_plainly
from aisduck.reporter import Reporter
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits


class Workshop:
    """Filtered and paired reports, ready for any method with any thresholds.

    The filters, length bins and options for stops are those it was opened with. If it `will_judge`
    the reports, saying so saves a sort.
    """

    def __init__(
        self,
        top: Space,
        fleet: Fleet,
        traits: Traits,
        reporter: Reporter,
        *,
        is_plain: bool = False,
        will_judge: bool = False,
    ) -> None:
        self.top = top
        self.fleet = fleet
        self.traits = traits
        self._reporter = reporter
        self.is_judged = False
        # For a workshop with only some vessels: where ships call depends on the others too.
        self.known_halts: str | None = None
        self._last_step = "Computing tracks" if is_plain else "Building tracks"
        # Continuity keeps several reports of one instant, in an order that is not the judge's.
        self._has_stays = will_judge and top.settings.method != "continuity"
        if self._has_stays:
            self.filter_counts = timeline.prepare_and_judge(fleet, traits, reporter)
        else:
            task = prepare_plainly if is_plain else partial(prepare, traits=traits)
            with reporter.stage("filter and pair"):
                self.filter_counts = sum(fleet.each("Filtering", task, PREPARED), Counter())

    def fit(self, settings: Settings) -> Limits:
        """The thresholds of `settings.method`, from these reports."""
        with self._reporter.stage("thresholds"):
            return method_named(settings.method).fit(self.fleet, settings)

    def split(self, settings: Settings, limits: Limits) -> Counter[str]:
        """Make only `points` and `outliers`: quicker than `finish`, and needs no extension."""
        if method_named(settings.method).needs_timeline:
            self._judge()
        task = partial(steps.split, settings=settings, limits=limits, traits=self.traits)
        return self._counts(self.fleet.each("Splitting", task, ("points", "outliers")))

    def finish(self, settings: Settings, limits: Limits, *, is_last: bool = False) -> Counter[str]:
        """Make `tracks`, `track_points` and `outliers`. The last build may use up `legs`."""
        keep: tuple[str, ...] = TRACK_TABLES
        if method_named(settings.method).needs_timeline:
            keep += ("breaks",)
        if "breaks" in keep or self._has_stays:
            self._judge()
        task = partial(
            steps.finish, settings=settings, limits=limits, traits=self.traits, is_last=is_last
        )
        with self._reporter.stage("tracks and stops"):
            # Loading takes memory, which the buckets may leave none of.
            load_spatial(self.top.con)
            return self._counts(self.fleet.each(self._last_step, task, keep))

    def draw_timeline(self) -> None:
        """After `finish`, make `timeline`, `stops` and `voyages`."""
        self._judge()
        with self._reporter.stage("timeline"):
            timeline.draw(self.top, self.fleet)

    def _judge(self) -> None:
        if not self.is_judged:
            with self._reporter.stage("judge"):
                if not self._has_stays:
                    timeline.judge(self.fleet, self.traits)
                halts = self.known_halts or self.fleet.whole("halts")
                timeline.divide(self.fleet, timeline.calling_places(self.top, halts))
            self.is_judged = True

    def halts(self) -> str:
        """The query for where these vessels halted."""
        self._judge()
        return self.fleet.whole("halts")

    def shared_vessels(self) -> str:
        """The query for the MMSIs that several ships use. With no judge, none is known."""
        return self.fleet.whole("shared_vessels") if self.is_judged else "select 0::bigint limit 0"

    def _counts(self, parts: list[Counter[str]]) -> Counter[str]:
        return sum(parts, self.filter_counts)

    def ref(self, name: str) -> str:
        """A relation with the rows of all buckets, such as `legs` or `tracks`; or `vessels`."""
        if name != "vessels":
            self.top.define("view", name, self.fleet.whole(name))
        return self.top.ref(name)


def make_vessels(top: Space) -> Traits:
    """Make the table `vessels`, and say what the input holds."""
    top.table("method/2_vessels/vessels", bins=top.settings.length_bins)
    return input_traits(top)


def input_traits(top: Space) -> Traits:
    """What the input holds."""
    return Traits(*top.con.execute(top.sql("plumbing/shortcuts/traits")).fetchall()[0])


@contextmanager
def local_workshop(
    top: Space,
    traits: Traits,
    reporter: Reporter,
    inputs: Mapping[str, str] | None = None,
    n_buckets: int | None = None,
    *,
    is_plain: bool = False,
    will_judge: bool = False,
) -> Iterator[Workshop]:
    """Work on `top`'s positions in threads, as `local_fleet` does."""
    with local_fleet(top, reporter, inputs, n_buckets, is_plain=is_plain) as fleet:
        yield Workshop(top, fleet, traits, reporter, is_plain=is_plain, will_judge=will_judge)


@contextmanager
def local_fleet(
    top: Space,
    reporter: Reporter,
    inputs: Mapping[str, str] | None = None,
    n_buckets: int | None = None,
    *,
    is_plain: bool = False,
) -> Iterator[Fleet]:
    """`top`'s positions, in buckets.

    `inputs` names relations of `top` to use in place of `positions`, `vessels` and `sizes`, or
    besides them. Each bucket sees its own vessels' rows of each. `is_plain` takes no short cut.
    """
    con = top.con
    names = {"positions": "positions", "vessels": "vessels", "sizes": "vessels", **(inputs or {})}
    layout = plan(con, top.ref(names.pop("sizes")), n_buckets)
    with ExitStack() as stack:
        folder = stack.enter_context(_folder(con))
        with reporter.stage("divide"):
            queries = bucket_queries(con, top.ref(names.pop("positions")), layout, folder)
        buckets, kind = [], Space if is_plain else SortedSpace
        for query, first, last in zip(queries, layout.firsts, layout.lasts, strict=True):
            schema = f"{top.schema.removesuffix('.main')}.bucket_{uuid4().hex[:8]}"
            con.execute(f"create schema {schema}")
            bucket = kind(stack.enter_context(con.cursor()), schema, top.settings, layout.max_rows)
            hide_progress_bar(bucket.con)
            bucket.define("view", "positions", query)
            bucket.define("view", "files", f"from {top.ref('files')}")
            for name, source in names.items():
                own = f"from {top.ref(source)} where mmsi between {first} and {last}"
                bucket.define("view", name, own)
            buckets.append(bucket)
        # An outsized vessel goes first, or the other threads would wait for it at the end.
        is_usual = [size <= 2 * layout.max_rows for size in layout.sizes]
        buckets = [buckets[n] for n in sorted(range(len(buckets)), key=is_usual.__getitem__)]
        fleet = LocalFleet(con, buckets, layout.n_workers, reporter)
        fleet.is_small = len(buckets) == 1 and layout.sizes[0] <= layout.max_rows
        yield fleet


@contextmanager
def workshop(
    con: Connection,
    settings: Settings,
    reporter: Reporter | None = None,
    *,
    mmsis: Sequence[int] | None = None,
    positions: str | None = None,
    files: Collection[int] | None = None,
    n_buckets: int | None = None,
    will_judge: bool = False,
) -> Iterator[Workshop]:
    """Try methods on the stored positions, on some vessels' or files' only, or on another relation.

    Works on a read-only connection. `positions` is the full name of a relation shaped like
    the table; it must not be temporary, because each bucket has its own connection.
    """
    with scratch(con, settings, files) as top:
        if positions is not None or mmsis is not None:
            rows = f"from {positions or stored(con, 'positions')}"
            if mmsis is not None:
                rows += f" where mmsi in (select unnest({literal(list(mmsis))}::bigint[]))"
            top.define("view", "positions", rows)
            top.table("plumbing/buckets/file_vessels", name="chosen_vessels")
            top.define("view", "file_vessels", f"from {top.ref('chosen_vessels')}")
        with local_workshop(
            top, make_vessels(top), reporter or Reporter(), None, n_buckets, will_judge=will_judge
        ) as shop:
            yield shop


@contextmanager
def _folder(con: Connection) -> Iterator[Path]:
    """A folder for buckets' rows. It is made only if needed, and is gone afterwards."""
    # Among what DuckDB spills, it is cleared after a kill too.
    folder = Path(scalar(con, "select current_setting('temp_directory')"), f"buckets-{uuid4().hex}")
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
