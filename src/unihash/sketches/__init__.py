"""Sketches: small summaries of texts, sets and vectors that keep what is asked of them."""
