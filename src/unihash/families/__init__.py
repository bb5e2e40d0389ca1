"""Hash families: sets of functions from keys to buckets, of which a seed picks one."""

from unihash.families._baselines import Builtin, Division, FirstByte, Identity, LastByte, Scaled
from unihash.families._cryptographic import Cryptographic
from unihash.families._family import HashFamily
from unihash.families._function import HashFunction
from unihash.families._modular import IPTuple, Polynomial
from unihash.families._multiplying import CarterWegman, DotProduct, MultiplyShift
from unihash.families._string_baselines import DEK, FNV1a, Jenkins, Murmur3, Pearson, StringHash
from unihash.families._tabulating import AnyKey, BitMatrix, ByValue, Tabulation

__all__ = [
    "DEK",
    "AnyKey",
    "BitMatrix",
    "Builtin",
    "ByValue",
    "CarterWegman",
    "Cryptographic",
    "Division",
    "DotProduct",
    "FNV1a",
    "FirstByte",
    "HashFamily",
    "HashFunction",
    "IPTuple",
    "Identity",
    "Jenkins",
    "LastByte",
    "MultiplyShift",
    "Murmur3",
    "Pearson",
    "Polynomial",
    "Scaled",
    "StringHash",
    "Tabulation",
]
