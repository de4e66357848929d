"""The ranges that legs are judged by: fitted to the data, or read from a file."""
