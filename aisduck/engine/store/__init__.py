"""The .duckdb file: opening it, its schema and its comments."""
