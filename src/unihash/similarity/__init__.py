"""Distances, and indexes that find the stored items near a given one."""

from unihash.similarity._banding import Banding, choose_banding, separating_banding
from unihash.similarity._distances import hamming, jaccard

__all__ = ["Banding", "choose_banding", "hamming", "jaccard", "separating_banding"]
