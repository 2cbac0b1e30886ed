"""Pickles of release 0.1 look for `Settings` here."""

from ..normalizer.settings import Settings

__all__ = ["Settings"]
