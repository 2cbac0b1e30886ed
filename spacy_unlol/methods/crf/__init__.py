"""Correction types by CRF, after Berend and Tasnádi (2015)."""
