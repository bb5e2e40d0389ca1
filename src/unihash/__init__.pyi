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
from unihash._bloom.bloom_filter import BloomFilter as BloomFilter
from unihash._inputs.errors import InputError as InputError
from unihash._inputs.string_array import StringArray as StringArray
from unihash._inverted.inverted_index import InvertedIndex as InvertedIndex
from unihash._perfect.minimal_hash import MinimalPerfectHash as MinimalPerfectHash
from unihash._perfect.perfect_map import PerfectMap as PerfectMap
from unihash._transformers.feature_hasher import FeatureHasher as FeatureHasher
from unihash._transformers.random_projection import RandomProjection as RandomProjection
from unihash.dedupe import Duplicates as Duplicates
from unihash.dedupe import find_duplicates as find_duplicates
from unihash.experiments import Report as Report
from unihash.experiments import compare as compare
from unihash.families import HashFamily as HashFamily
from unihash.families import HashFunction as HashFunction
from unihash.loading import load as load
from unihash.similarity import CosineIndex as CosineIndex
from unihash.similarity import EuclideanIndex as EuclideanIndex
from unihash.similarity import Match as Match
from unihash.similarity import MinHashIndex as MinHashIndex
from unihash.similarity import SimHashIndex as SimHashIndex
from unihash.similarity import hamming as hamming
from unihash.similarity import jaccard as jaccard
from unihash.sketches._minhash import MinHash as MinHash
from unihash.sketches._simhash import SimHash as SimHash
from unihash.storage import FormatError as FormatError
from unihash.tables import ChainingTable as ChainingTable
from unihash.tables import CuckooTable as CuckooTable
from unihash.tables import FKSTable as FKSTable
from unihash.tables import HopscotchTable as HopscotchTable
from unihash.tables import LinearProbingTable as LinearProbingTable
from unihash.tables import RobinHoodTable as RobinHoodTable
from unihash.tables import SwissTable as SwissTable
from unihash.tables import Table as Table
from unihash.tables import TableStats as TableStats
from unihash.tables._array_set import ArraySet as ArraySet
from unihash.tables._array_table import ArrayTable as ArrayTable
from unihash.tables._int_table import IntTable as IntTable
from unihash.tables._relational import factorize as factorize
from unihash.tables._relational import isin as isin
from unihash.tables._relational import join as join
from unihash.tables._str_table import StrTable as StrTable
from unihash.text import Shingler as Shingler
from unihash.text import shingles as shingles

__version__: str
__all__ = [
    "ArraySet",
    "ArrayTable",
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
    "InputError",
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
    "RobinHoodTable",
    "Shingler",
    "SimHash",
    "SimHashIndex",
    "StrTable",
    "StringArray",
    "SwissTable",
    "Table",
    "TableStats",
    "compare",
    "factorize",
    "find_duplicates",
    "hamming",
    "isin",
    "jaccard",
    "join",
    "load",
    "shingles",
]
