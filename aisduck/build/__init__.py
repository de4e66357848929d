"""From stored positions to tracks, one bucket of vessels at a time."""
