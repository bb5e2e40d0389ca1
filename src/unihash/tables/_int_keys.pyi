"""It has compiled functions only."""
