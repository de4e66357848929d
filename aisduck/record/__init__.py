"""Turns a live feed into daily logs.

`feeds` receives bytes, `lines` cuts them up, `stamper` gives each sentence a time and a day, and
`logs` appends it to that day's file.
"""

from aisduck.record.recorder import Recording, record

__all__ = ["Recording", "record"]
