"""Benchmarks against other libraries. Each public module is a topic, with a `run()` of Results."""
