"""The short cuts of a build against the method's own SQL. The sweep compares whole builds."""

from datetime import timedelta

import numpy as np
import pyarrow as pa
import pytest

from aisduck import Settings
from aisduck.engine import space as module
from aisduck.engine.connection import connect
from aisduck.engine.space import SortedSpace, Space
from aisduck.engine.templates import SQL_DIR
from tests.support import at, traffic

pytestmark = pytest.mark.tracks_only


def test_a_build_takes_every_short_cut_and_the_check_none(make, monkeypatch):
    used, render = set(), module.render
    monkeypatch.setattr(module, "render", lambda t, *a, **k: used.add(t) or render(t, *a, **k))
    method = {path.stem: path for path in (SQL_DIR / "method").rglob("*.sql")}
    twins = {p.stem for p in (SQL_DIR / "plumbing" / "shortcuts").iterdir()} & method.keys()
    assert twins == {"coarse_fixes", "speeds", "neighbours", "track_legs", "turns", "lines"}

    database = make(*traffic(1, n_vessels=3, hours=1, coarse=True))
    assert used >= {f"plumbing/shortcuts/{name}" for name in twins}
    used.clear()
    assert database.check().differences == []
    assert used >= {f"method/{method[name].parent.name}/{name}" for name in twins}
    assert not used & {f"plumbing/shortcuts/{name}" for name in twins}


@pytest.mark.parametrize("n", [1, 10, 63, 200, 3000])
@pytest.mark.parametrize("kind", [Space, SortedSpace])
def test_coarse_fixes_are_those_of_a_plain_search(kind, n):
    rng = np.random.default_rng(n)
    # Quarter hours, some a microsecond off, put many fixes on the hour's edge.
    seconds = rng.integers(0, 4 + 2 * n, n) * 900 + rng.choice([0, 0, 1e-6, -1e-6], n)
    given = [
        {"n": i, "mmsi": int(rng.integers(3)), "ts": at(s), "lon": 8.0}
        | {"lat": [54.0, 54.0, 91.0, None][rng.integers(4)]}
        | {"msg_type": [1, 27, 27, None][rng.integers(4)]}
        for i, s in enumerate(seconds)
    ]
    fine = [row for row in given if row["msg_type"] != 27 and row["lat"] == 54]
    hour = timedelta(hours=1)
    expected = [
        (row["n"],)
        for row in given
        if row["msg_type"] == 27
        and any(f["mmsi"] == row["mmsi"] and abs(f["ts"] - row["ts"]) <= hour for f in fine)
    ]
    con = connect(threads=2)
    con.from_arrow(pa.Table.from_pylist(given)).create("positions")
    space = kind(con, "main", Settings(), n)
    space.view("method/1_filter/coarse_fixes", has_coarse_fixes=True)
    assert space.count("coarse_fixes") == n
    found = con.execute("select n from coarse_fixes where is_coarse_fix order by n").fetchall()
    assert found == expected and (expected or n < 60)
