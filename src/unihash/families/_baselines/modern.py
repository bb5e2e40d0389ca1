"""The hashes of today's systems. Each takes str and bytes, and a 64-bit int as its eight bytes."""

import zlib

import attrs

from unihash._base.checks import require
from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import FixedHashFamily, OwnSeedFamily
from unihash._hashing.function import HashFunction
from unihash.families._baselines.modern_c import CRC32_OF_WORD, XXH3_OF_WORD
from unihash.families._baselines.strings_c import SipHashFunction
from unihash.families._from_function_c import ForeignFunction


@exported("unihash.families")
@attrs.frozen
class XXH3(OwnSeedFamily):
    """The 64-bit XXH3 hash of the xxhash package, modulo the number of buckets.

    Keys are bytes, str (as UTF-8) and 64-bit ints (as eight little-endian bytes). A seed in
    `range(2**64)` is passed to XXH3 unchanged. There is no proven collision bound. It needs the
    `xxhash` extra.
    """

    _seed_bits = 64

    def _seeded(self, name: str, buckets: int, seed: int) -> HashFunction:
        digest = require("xxhash", "xxhash").xxh3_64_intdigest
        return ForeignFunction(name, buckets, digest, seed, shortcut=XXH3_OF_WORD)


@exported("unihash.families")
@attrs.frozen
class SipHash(OwnSeedFamily):
    """SipHash-2-4, modulo the number of buckets.

    It accepts the same keys as `XXH3`. A seed in `range(2**128)` is used as the little-endian
    SipHash key. It is designed to look random, but has no proven collision bound.
    """

    _seed_bits = 128

    def _seeded(self, name: str, buckets: int, seed: int) -> HashFunction:
        return SipHashFunction(name, buckets, seed)


@exported("unihash.families")
@attrs.frozen
class CRC32(FixedHashFamily):
    """The CRC-32 of zlib, modulo the number of buckets.

    It accepts the same keys as `XXH3`, and reaches at most 2**32 buckets. It ignores the seed and
    has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return ForeignFunction(name, buckets, zlib.crc32, None, shortcut=CRC32_OF_WORD)
