"""Cuts only where a ship could not have gone, or was not heard for too long."""

from aisduck.methods.continuity.method import Continuity

__all__ = ["Continuity"]
