"""What the method decides about each segment."""

from typing import NamedTuple

from aisduck.engine.arrays import Integers

CUTS = ("gap", "jump")
GAP, JUMP = 1, 2

POSITION_JUMP, LONE_REPORT, STRAY_REPORT = -1, -2, -3
REASONS = {POSITION_JUMP: "position_jump", LONE_REPORT: "lone_report", STRAY_REPORT: "stray_report"}


class Verdicts(NamedTuple):
    """For each segment: its track or, below 0, one of `REASONS`; and the cuts around it."""

    track: Integers
    cut: Integers
    next_cut: Integers
