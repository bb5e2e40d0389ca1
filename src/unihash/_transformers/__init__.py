"""The scikit-learn transformers: feature hashing and random projection."""
