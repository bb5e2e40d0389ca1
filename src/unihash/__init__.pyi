# The names that __init__.py imports on first use. A test keeps the two in step.

from unihash import dedupe as dedupe
from unihash import experiments as experiments
from unihash import families as families
from unihash import loading as loading
from unihash import similarity as similarity
from unihash import sketches as sketches
from unihash import storage as storage
from unihash import tables as tables
from unihash import testing as testing
from unihash import text as text
from unihash.dedupe import Duplicates, find_duplicates
from unihash.experiments import Report, compare
from unihash.families import HashFamily, HashFunction
from unihash.loading import load
from unihash.similarity import (
    CosineIndex,
    EuclideanIndex,
    Match,
    MinHashIndex,
    SimHashIndex,
    hamming,
    jaccard,
)
from unihash.similarity._inverted import InvertedIndex
from unihash.sketches._bloom import BloomFilter
from unihash.sketches._feature_hasher import FeatureHasher
from unihash.sketches._minhash import MinHash
from unihash.sketches._projection import RandomProjection
from unihash.sketches._simhash import SimHash
from unihash.storage import FormatError
from unihash.tables import (
    ChainingTable,
    CuckooTable,
    FKSTable,
    HopscotchTable,
    LinearProbingTable,
    Table,
    TableStats,
)
from unihash.tables._int_table import IntTable
from unihash.tables._perfect_hash import MinimalPerfectHash
from unihash.tables._perfect_map import PerfectMap
from unihash.text import Shingler, shingles

__version__: str
__all__ = [
    "BloomFilter",
    "ChainingTable",
    "CosineIndex",
    "CuckooTable",
    "Duplicates",
    "EuclideanIndex",
    "FKSTable",
    "FeatureHasher",
    "FormatError",
    "HashFamily",
    "HashFunction",
    "HopscotchTable",
    "IntTable",
    "InvertedIndex",
    "LinearProbingTable",
    "Match",
    "MinHash",
    "MinHashIndex",
    "MinimalPerfectHash",
    "PerfectMap",
    "RandomProjection",
    "Report",
    "Shingler",
    "SimHash",
    "SimHashIndex",
    "Table",
    "TableStats",
    "compare",
    "find_duplicates",
    "hamming",
    "jaccard",
    "load",
    "shingles",
]
