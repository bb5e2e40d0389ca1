"""Hashes of bands, connected components and ragged arrays, which later packages share."""
