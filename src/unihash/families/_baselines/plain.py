"""Fixed functions that hardly mix their keys. Each ignores the seed, and so has no bound."""

import attrs

from unihash._base.checks import check_int
from unihash._base.exports import exported
from unihash._base.seeds import SeedStream
from unihash._hashing.builtin import BuiltinFamily, FixedHashFamily, PowerOfTwoFamily, PrimeFamily
from unihash._hashing.function import HashFunction
from unihash.families._baselines.plain_c import (
    BuiltinFunction,
    DivisionFunction,
    FibonacciFunction,
    OctetFunction,
    ScaledFunction,
)


@exported("unihash.families")
@attrs.frozen
class Identity(PowerOfTwoFamily):
    """Uses any int as its own hash, modulo the number of buckets.

    Tables use a power of two of buckets with it, so only the low bits of a key matter. That is
    perfect for consecutive ints, and very bad for multiples of a power of two. It ignores the seed
    and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DivisionFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Division(PrimeFamily):
    """The division method, `key % buckets`, for any int.

    Tables use a prime number of buckets with it, which spreads any arithmetic progression unless
    its step is a multiple of that prime. It ignores the seed and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DivisionFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Fibonacci(FixedHashFamily, PowerOfTwoFamily):
    """Fibonacci hashing: `MultiplyShift` with the fixed multiplier 2**64 / golden ratio.

    Keys are 64-bit ints. It spreads consecutive ints very evenly, and the multiples of a large
    Fibonacci number very badly. It ignores the seed and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return FibonacciFunction(name, buckets)


def _check_universe(universe: int) -> int:
    return check_int("universe", universe, 1, 2**64)


@exported("unihash.families")
@attrs.frozen
class Scaled(BuiltinFamily):
    """Scales an int key to the buckets, as `key * buckets // universe`.

    It preserves order, so keys with the same leading digits crowd together. It ignores the seed and
    has no collision bound.

    Args:
        universe: Keys are ints in `range(universe)`. It is at most 2**64, the default, with which
            negative ints from -2**63 are accepted too, and are read modulo 2**64.
    """

    universe: int = attrs.field(default=2**64, converter=_check_universe)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return ScaledFunction(name, buckets, self.universe)


@exported("unihash.families")
@attrs.frozen
class FirstByte(BuiltinFamily):
    """The first octet of an IP address, modulo the number of buckets.

    It accepts the same keys as `IPTuple`. It reaches at most 256 buckets, and a whole /8 network
    shares one. It ignores the seed and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return OctetFunction(name, buckets, takes_last=False)


@exported("unihash.families")
@attrs.frozen
class LastByte(BuiltinFamily):
    """The last octet of an IP address, modulo the number of buckets.

    It accepts the same keys as `IPTuple`. It reaches at most 256 buckets, and real addresses favour
    a few of them. It ignores the seed and has no collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return OctetFunction(name, buckets, takes_last=True)


@exported("unihash.families")
@attrs.frozen
class Builtin(FixedHashFamily, PowerOfTwoFamily):
    """Python's own `hash(key) % buckets`, for every hashable key.

    Tables use a power of two of buckets with it, as dict does. The hashes of str and bytes depend
    on PYTHONHASHSEED, and all multiples of 2**61 - 1 collide. It ignores the seed and has no
    collision bound.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return BuiltinFunction(name, buckets)
