"""DuckDB and the machine: connections, templates, buckets, and files written whole."""
