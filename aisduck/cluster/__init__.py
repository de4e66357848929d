"""The same build on a Dask cluster: workers decode and build, and this process gathers."""
