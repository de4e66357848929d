"""Passing over the patterns that cannot fit changes no layout."""

import random

from aisduck.ingest import time_layouts

DATES = (
    *("0000-00-00", "0/0/0000", "00. 00. 0000", "00.00.00", "00-00-00", "0000 Mar 00"),
    *("0th March, 0000", "Mar 0, 0000", "Mar  0", "00000000", "0" * 9, "0" * 10, "0" * 13),
)
CLOCKS = ("", ".000", "0000", "T000000Z", " 00:00", "T00:00:00.000+00:00", " 0:00:00 PM CET 0000")
AROUND = ("", "", "", " ", '"', "Fri, ", "rx0,", "[", "0", " 0000", ",00.00")


def test_the_same_layout_as_from_trying_every_pattern(monkeypatch):
    rng = random.Random(1)
    parts = AROUND, DATES, CLOCKS, AROUND
    shapes = ["".join(map(rng.choice, parts)).encode() for _ in range(3000)]

    def layouts():
        find = time_layouts.layout_of.__wrapped__
        return [find(shape, within) for shape in shapes for within in (False, True)]

    quick, patterns = layouts(), time_layouts._patterns
    monkeypatch.setattr(time_layouts, "_patterns", lambda w: [("", p) for _, p in patterns(w)])
    assert quick == layouts()
    assert sum(map(bool, quick)) > 1000
