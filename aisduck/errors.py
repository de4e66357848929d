"""Failures that a user can put right. Their text names the cause and the way out."""


class AisduckError(Exception):
    """The work failed. The command line exits with status 1."""


class UsageError(AisduckError):
    """An option or argument makes no sense. The command line exits with status 2."""


class BusyError(AisduckError):
    """Another process's lock on the database is in the way. The same call may work later."""
