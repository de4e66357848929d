"""Turns a live feed into daily logs.

`feeds` receives bytes, `lines` cuts them up, `stamper` gives each sentence a time and a day, and
`logs` appends it to that day's file.
"""

import sys
from types import ModuleType

from aisduck.record.recorder import Recording, record

__all__ = ["Recording", "record"]


class _Package(ModuleType):
    """`aisduck.record` names this package, so calling it stands for the function."""

    __call__ = staticmethod(record)


sys.modules[__name__].__class__ = _Package
