"""Brings the stored answers up to date with a timeline that was redrawn in part."""

import math
from collections.abc import Collection

from aisduck.answers import encounters
from aisduck.answers.options import EncounterRules
from aisduck.engine.scratch import stored
from aisduck.engine.space import Space
from aisduck.pipeline.answers import Inquiry
from aisduck.pipeline.splice import Splice
from aisduck.reporter import Reporter

# The column by which each table is made again from a ship's clearing on.
_PASSAGE_TIMES = {"zone_visits": "entry_ts", "gate_crossings": "ts", "clearings": "ts"}
# A fine fix outweighs coarse ones for an hour, and a duplicate comes within 2 s.
_VERDICT_REACH_S = 3602


class Sequel(Inquiry):
    """Follows ships through zones from their last clearing, and compares them in changed hours.

    Port calls need only the stops, and are all found again. `build` is the space in which the
    timeline was redrawn, and `new_files` are those that the last build did not have.
    """

    def __init__(
        self, space: Space, reporter: Reporter, build: Space, new_files: Collection[int]
    ) -> None:
        super().__init__(space, reporter)
        self._new_files = sorted(new_files)
        self._splices: list[Splice] = []
        for name in ("done", "redone_timeline", "redone_exceptions"):
            space.define("view", name, f"from {build.ref(name)}")
        for name in ("timeline", "exceptions", "revisions", "sittings", "clearings", "lulls"):
            space.define("view", f"stored_{name}", f"from {stored(space.con, name)}")

    def find_passages(self) -> None:
        space = self.space
        if not space.count("zones"):
            return
        with self._reporter.stage("zones"):
            space.table("plumbing/resume/zone_restarts")
            space.table("plumbing/resume/later_positions", {"restarts": "zone_restarts"})
            self._cross_zones("later_positions")
            space.drop("later_positions")
        for name, time in _PASSAGE_TIMES.items():
            redone = f"own.{time} >= since.ts"
            splice = Splice(space, name, f"redone_{name}", "zone_restarts", redone)
            space.define(
                "view", splice.rows, splice.side(f"from {space.ref(name)}", is_redone=True)
            )
            self._splices.append(splice)

    def _meet(self, rules: EncounterRules) -> None:
        space = self.space
        reach_s = max(rules.max_gap, rules.rendezvous_max_gap) + _VERDICT_REACH_S
        reach = {"reach_h": math.ceil(min(reach_s, 1e10) / 3600)}
        lulls = {"pieces": "stored_lulls"}
        space.view("answers/5_encounters/lulls", lulls, name="lulls_now", terms=rules)
        space.table("plumbing/resume/changed_hours", new_files=self._new_files)
        # A changed report changes the legs near it, which need the reports near them.
        for name, near in {"redone_hours": "changed_hours", "read_hours": "redone_hours"}.items():
            space.table("plumbing/resume/nearby_hours", {"hours": near}, name=name, **reach)
        space.table("plumbing/resume/hourly_positions", {"hours": "read_hours"})
        self._compare_ships(rules, "hourly_positions")
        space.drop("hourly_positions")
        is_redone = f"hour_no in (from {space.ref('redone_hours')})"
        for name in encounters.HOURLY:
            kept = f"from {stored(space.con, name)} where not {is_redone}"
            redone = f"from {space.ref(name)} where {is_redone}"
            space.define("table", name, f"({kept}) union all by name ({redone})")

    def store(self) -> None:
        super().store()
        for splice in self._splices:
            splice.store()
