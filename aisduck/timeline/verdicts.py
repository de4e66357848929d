"""What the judge decides about each segment."""

from typing import NamedTuple

from aisduck.engine.arrays import Flags, Integers

POSITION_JUMP, LONE_REPORT, STRAY_REPORT, TOO_FAST = -1, -2, -3, -4
REASONS = {
    POSITION_JUMP: "position_jump",
    LONE_REPORT: "lone_report",
    STRAY_REPORT: "stray_report",
    TOO_FAST: "impossible_speed",
}
JUDGED_REASONS = (*REASONS.values(), "stale_position")

# The fewest reports that stand by themselves (three could all be false), and that prove a ship.
SOUND_REPORTS, PROOF_REPORTS = 4, 6
# Reports that are less than this share of another ship's may be that ship's false positions.
MINOR_SHARE = 0.3


class Verdicts(NamedTuple):
    """For each segment: its piece of one ship's way, named by its first segment.

    Below 0, `piece` is one of `REASONS`. `follows_jump` marks where a track must not run on.
    A piece that `is_doubted` may fill a ship's silence, but proves no ship.
    """

    piece: Integers
    follows_jump: Flags
    is_doubted: Flags
