"""Runs the cases of the suite beside other libraries, and writes the performance page."""
