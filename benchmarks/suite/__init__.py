"""What asv tracks. Lower is better in every benchmark."""
