"""Pickles of release 0.1 look for `Resources` here."""

from ..resources.store import Resources

__all__ = ["Resources"]
