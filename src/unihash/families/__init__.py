"""Hash families: sets of functions from keys to buckets, of which a seed picks one."""

from unihash.families._family import HashFamily
from unihash.families._function import HashFunction
from unihash.families._modular import IPTuple, Polynomial
from unihash.families._tabulating import AnyKey, BitMatrix, ByValue, Tabulation

__all__ = [
    "AnyKey",
    "BitMatrix",
    "ByValue",
    "HashFamily",
    "HashFunction",
    "IPTuple",
    "Polynomial",
    "Tabulation",
]
