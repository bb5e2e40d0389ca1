"""What the indexes and the deduplication share: hashes of bands, and connected components."""
