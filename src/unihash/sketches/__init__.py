"""SimHash and MinHash: small summaries of texts and sets that preserve their similarity."""
