"""Inputs with named columns: CSV, JSON, Parquet, xlsx and tables in memory."""
