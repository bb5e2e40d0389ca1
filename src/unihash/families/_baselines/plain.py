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
    """Any int as its own hash, modulo the buckets. It ignores the seed, and has no bound.

    Tables give it a power of two, so the low bits alone place a key: perfect for consecutive ints,
    and hopeless for aligned ones.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DivisionFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Division(PrimeFamily):
    """`key % buckets`, for any int. It ignores the seed, and has no bound.

    Tables give it a prime, which spreads every stride but the multiples of that prime.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return DivisionFunction(name, buckets)


@exported("unihash.families")
@attrs.frozen
class Fibonacci(FixedHashFamily, PowerOfTwoFamily):
    """The high bits of a 64-bit int times 2**64 over the golden ratio. It has no bound.

    It is `MultiplyShift` with one fixed multiplier, which spreads consecutive ints very evenly, and
    the multiples of a large Fibonacci number very badly. It ignores the seed.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return FibonacciFunction(name, buckets)


def _check_universe(universe: int) -> int:
    return check_int("universe", universe, 1, 2**64)


@exported("unihash.families")
@attrs.frozen
class Scaled(BuiltinFamily):
    """`key * buckets // universe`. It ignores the seed, and has no bound.

    Keys are ints in range(universe); with the default, negative ones from -2**63 as well, as their
    64-bit words. It keeps the keys in order, so those with the same leading digits crowd together.
    """

    universe: int = attrs.field(default=2**64, converter=_check_universe)

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return ScaledFunction(name, buckets, self.universe)


@exported("unihash.families")
@attrs.frozen
class FirstByte(BuiltinFamily):
    """The first octet of an address, modulo the buckets. It ignores the seed, and has no bound.

    Keys are those of `IPTuple`. It reaches 256 buckets at most, and a whole network shares one.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return OctetFunction(name, buckets, takes_last=False)


@exported("unihash.families")
@attrs.frozen
class LastByte(BuiltinFamily):
    """The last octet of an address, modulo the buckets. It ignores the seed, and has no bound.

    Keys are those of `IPTuple`. It reaches 256 buckets at most, and real addresses favour a few.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return OctetFunction(name, buckets, takes_last=True)


@exported("unihash.families")
@attrs.frozen
class Builtin(FixedHashFamily, PowerOfTwoFamily):
    """`hash(key) % buckets`, for every hashable key. It ignores the seed, and has no bound.

    Tables give it a power of two, as dict does. Strings and bytes follow PYTHONHASHSEED, and the
    multiples of 2**61 - 1 all collide.
    """

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return BuiltinFunction(name, buckets)
