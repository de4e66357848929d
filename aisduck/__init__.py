"""Clean ship trajectories from raw AIS messages, in a DuckDB file."""
