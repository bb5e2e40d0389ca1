"""Hash families: sets of functions from keys to buckets, of which a seed picks one."""

from unihash._hashing.family import HashFamily
from unihash._hashing.function import HashFunction
from unihash.families._baselines.cryptographic import Cryptographic
from unihash.families._baselines.modern import CRC32, XXH3, SipHash
from unihash.families._baselines.plain import (
    Builtin,
    Division,
    Fibonacci,
    FirstByte,
    Identity,
    LastByte,
    Scaled,
)
from unihash.families._baselines.strings import (
    DEK,
    DJB2,
    FNV1a,
    JavaString,
    Jenkins,
    Murmur3,
    Pearson,
    StringHash,
)
from unihash.families._from_function import FromFunction
from unihash.families._universal.any_key import AnyKey
from unihash.families._universal.bit_matrix import BitMatrix
from unihash.families._universal.by_value import ByValue
from unihash.families._universal.carter_wegman import CarterWegman
from unihash.families._universal.dot_product import DotProduct
from unihash.families._universal.ip_tuple import IPTuple
from unihash.families._universal.k_independent import KIndependent
from unihash.families._universal.mixed_tabulation import MixedTabulation
from unihash.families._universal.multiply_shift import MultiplyShift
from unihash.families._universal.polynomial import Polynomial
from unihash.families._universal.tabulation import Tabulation

__all__ = [
    "CRC32",
    "DEK",
    "DJB2",
    "XXH3",
    "AnyKey",
    "BitMatrix",
    "Builtin",
    "ByValue",
    "CarterWegman",
    "Cryptographic",
    "Division",
    "DotProduct",
    "FNV1a",
    "Fibonacci",
    "FirstByte",
    "FromFunction",
    "HashFamily",
    "HashFunction",
    "IPTuple",
    "Identity",
    "JavaString",
    "Jenkins",
    "KIndependent",
    "LastByte",
    "MixedTabulation",
    "MultiplyShift",
    "Murmur3",
    "Pearson",
    "Polynomial",
    "Scaled",
    "SipHash",
    "StringHash",
    "Tabulation",
]
