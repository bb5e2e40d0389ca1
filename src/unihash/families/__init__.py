"""Hash families: sets of functions from keys to buckets, of which a seed picks one."""

from unihash._hashing.family import HashFamily
from unihash._hashing.function import HashFunction
from unihash.families._baselines.cryptographic import Cryptographic
from unihash.families._baselines.plain import (
    Builtin,
    Division,
    FirstByte,
    Identity,
    LastByte,
    Scaled,
)
from unihash.families._baselines.strings import DEK, FNV1a, Jenkins, Murmur3, Pearson, StringHash
from unihash.families._universal.any_key import AnyKey
from unihash.families._universal.bit_matrix import BitMatrix
from unihash.families._universal.by_value import ByValue
from unihash.families._universal.carter_wegman import CarterWegman
from unihash.families._universal.dot_product import DotProduct
from unihash.families._universal.ip_tuple import IPTuple
from unihash.families._universal.multiply_shift import MultiplyShift
from unihash.families._universal.polynomial import Polynomial
from unihash.families._universal.tabulation import Tabulation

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
