"""Reading text as features: normalising and shingling."""

from unihash._text.shingler import Shingler, shingles

__all__ = ["Shingler", "shingles"]
