"""Reads the batches that users pass."""
