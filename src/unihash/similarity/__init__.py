"""Exact distances, and locality-sensitive hashing (LSH) indexes for near-neighbour search."""

from unihash.similarity._banding import Banding, choose_banding, separating_banding
from unihash.similarity._cosine_index import CosineIndex
from unihash.similarity._distances import hamming, jaccard
from unihash.similarity._euclidean_index import EuclideanIndex
from unihash.similarity._index import NearIndex
from unihash.similarity._minhash_index import MinHashIndex
from unihash.similarity._results import IndexStats, Match, Matches, Pairs
from unihash.similarity._rotation import rotate_and_sort
from unihash.similarity._simhash_index import SimHashIndex

__all__ = [
    "Banding",
    "CosineIndex",
    "EuclideanIndex",
    "IndexStats",
    "Match",
    "Matches",
    "MinHashIndex",
    "NearIndex",
    "Pairs",
    "SimHashIndex",
    "choose_banding",
    "hamming",
    "jaccard",
    "rotate_and_sort",
    "separating_banding",
]
