"""Pickles of release 0.1 look for `Archive` here."""

from .resources.archive import Archive

__all__ = ["Archive"]
