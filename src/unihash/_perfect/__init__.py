"""Minimal perfect hashing by hash and displace, and the read-only mapping built on it."""
