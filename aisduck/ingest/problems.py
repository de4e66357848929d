"""Why one file cannot be read. The other files of a load carry on."""

from aisduck.errors import AisduckError


class UnreadableError(AisduckError):
    """The file is damaged, ambiguous or past a limit. The text does not repeat its path."""


class NotAisError(UnreadableError):
    """Nothing in the file looks like AIS data."""


class EmptyError(NotAisError):
    """The file holds nothing at all."""
