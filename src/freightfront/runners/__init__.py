"""Solves any list of problems side by side: on local processes, on an executor or on a Dask cluster."""
