"""Reading text as features: normalising and shingling."""

from unihash.text._shingler import Shingler, shingles

__all__ = ["Shingler", "shingles"]
