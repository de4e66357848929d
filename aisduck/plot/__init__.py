"""Figures. Each kind has a module that counts in DuckDB and then draws with Matplotlib."""
