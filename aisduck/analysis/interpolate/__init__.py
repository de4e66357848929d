"""Positions between reports. Always inside one track, never across a split."""
