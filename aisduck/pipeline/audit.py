"""What every build must show about its result before that is published."""

from collections import Counter
from collections.abc import Callable

from aisduck.engine.connection import Connection, records
from aisduck.engine.space import Space
from aisduck.engine.store.schema import stored_name
from aisduck.engine.templates import render
from aisduck.errors import AisduckError
from aisduck.timeline.verdicts import JUDGED_REASONS

_FAULTS = {
    "repeated_rows": "reports were taken for their own duplicates",
    "times": "times do not rise within a track",
    "outcomes": "reports have no outcome, or more than one",
    "tracks": "tracks do not agree with their points",
    "verdicts": "reports are in no period and have no reason, or have both",
    "timeline": "a timeline has a hole or an overlap, or is unlike its stops and voyages",
}
_MOST_NAMED = 5


class AuditError(AisduckError):
    """A build's result contradicts its input or itself."""


def audit_bucket(bucket: Space, name: str) -> None:
    """Raise if the statement sql/plumbing/audit/`name`.sql finds a vessel in the bucket."""
    _require_none(bucket.con, name, bucket.sql(f"plumbing/audit/{name}"))


def audit_stored(
    con: Connection,
    counts: Counter[str],
    positions: str | None = None,
    *,
    has_timeline: bool,
) -> None:
    """Raise unless the stored result accounts for the stored positions, or for those of a query."""

    def ref(name: str) -> str:
        return f"({positions})" if name == "positions" and positions else stored_name(name)

    for name in ("outcomes", "tracks", "timeline", *["verdicts"] * has_timeline):
        query = render(f"plumbing/audit/{name}", ref, judged_reasons=JUDGED_REASONS)
        _require_none(con, name, query)
    _compare_totals(con, counts, ref)


def _compare_totals(con: Connection, counts: Counter[str], ref: Callable[[str], str]) -> None:
    for name, found in records(con, render("plumbing/audit/totals", ref))[0].items():
        reported = sum(n for key, n in counts.items() if key.partition(".")[0] == name)
        if reported != found:
            raise _bug(f"it counted {reported:,} as `{name}`, but the tables have {found:,}")


def _require_none(con: Connection, name: str, query: str) -> None:
    if mmsis := sorted(mmsi for (mmsi,) in con.execute(query).fetchall()):
        named = ", ".join(map(str, mmsis[:_MOST_NAMED]))
        more = f" and {len(mmsis) - _MOST_NAMED:,} more" if len(mmsis) > _MOST_NAMED else ""
        raise _bug(f"{_FAULTS[name]}, for MMSI {named}{more}")


def _bug(fault: str) -> AuditError:
    return AuditError(
        f"The build failed its own check: {fault}. This is a bug in aisduck; please report it. "
        "The build was not stored, and any earlier tracks stay as they were."
    )
