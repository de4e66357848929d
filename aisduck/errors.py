"""Failures that a user can put right. Their text names the cause and the way out."""


class AisduckError(Exception):
    """The work failed. The command line exits with status 1."""


class UsageError(AisduckError):
    """An option or argument makes no sense. The command line exits with status 2."""
