"""Normalizing files and Dask collections."""
