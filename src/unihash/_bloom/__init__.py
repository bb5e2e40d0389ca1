"""The blocked Bloom filter."""
