"""Numbers for vessels whose id is text."""

import hashlib


def vessel_number(text: str) -> int:
    """The `mmsi` of a vessel with this text id: negative, the same everywhere, exact as a float."""
    digest = hashlib.sha256(text.strip().encode(errors="replace")).digest()
    return -1 - (int.from_bytes(digest[:8]) >> 12)
