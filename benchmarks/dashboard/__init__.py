"""Runs the asv suite, and publishes its results behind an overview."""
