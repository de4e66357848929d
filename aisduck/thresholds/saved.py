"""Thresholds that are not fitted: the paper's, or a user's file."""

from aisduck.errors import UsageError
from aisduck.settings import Settings
from aisduck.thresholds.limits import Limits


def read_limits(settings: Settings) -> Limits:
    """The thresholds that `settings.thresholds` names: `paper`, or the path of a CSV file."""
    raise UsageError(f"--thresholds {settings.thresholds} is not available; use `fit`.")
