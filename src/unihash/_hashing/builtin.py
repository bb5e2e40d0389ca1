"""What the built-in families share."""

import operator
from abc import abstractmethod
from typing import ClassVar

from unihash._base.primes import next_prime
from unihash._base.seeds import SeedStream, resolve_seed
from unihash._hashing.family import HashFamily
from unihash._hashing.function import HashFunction, check_buckets


class BuiltinFamily(HashFamily):
    """A family of compiled functions, which pickle as their family, size and seed."""

    __slots__ = ()

    def draw(self, buckets: int, seed: int | None = None) -> HashFunction:
        """Returns the hash function from keys to `range(buckets)` that `seed` selects.

        Args:
            buckets: The number of buckets, from 1 to 2**64.
            seed: Any int. With None, a random seed comes from the operating system.
        """
        buckets, seed = check_buckets(buckets), resolve_seed(seed)
        function = self._member(type(self).__name__, buckets, SeedStream(seed))
        function._recipe = BuiltinFamily.draw, (self, buckets, seed)
        return function

    @abstractmethod
    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        """The function whose parameters come next in `stream`."""


class PrimeFamily(BuiltinFamily):
    __slots__ = ()

    def round_buckets(self, at_least: int) -> int:
        """Returns the smallest prime that is at least `at_least`."""
        return next_prime(max(operator.index(at_least), 2))


class PowerOfTwoFamily(BuiltinFamily):
    __slots__ = ()

    def round_buckets(self, at_least: int) -> int:
        """Returns the smallest power of two that is at least `at_least`."""
        return 1 << (max(operator.index(at_least), 1) - 1).bit_length()


class FullHashFamily(BuiltinFamily):
    """Each function computes one 64-bit hash and reduces it to the range.

    The bits of that hash are independent, so any subset of them is a valid hash.
    """

    __slots__ = ()


class FixedHashFamily(BuiltinFamily):
    """One hash of 32 bits or more, whatever the seed."""

    __slots__ = ()

    @property
    def _is_fixed_and_wide(self) -> bool:
        return True


class OwnSeedFamily(BuiltinFamily):
    """A hash that has a seed of its own, so that its published answers can be had."""

    __slots__ = ()

    _seed_bits: ClassVar[int]

    def draw(self, buckets: int, seed: int | None = None) -> HashFunction:
        """Returns the hash function from keys to `range(buckets)` that `seed` selects.

        Args:
            buckets: The number of buckets, from 1 to 2**64.
            seed: A seed within the algorithm's own seed range is used unchanged, and any other int
                is hashed into that range. With None, it comes from the operating system.
        """
        buckets, seed = check_buckets(buckets), resolve_seed(seed)
        function = self._seeded(type(self).__name__, buckets, own_seed(seed, self._seed_bits))
        function._recipe = OwnSeedFamily.draw, (self, buckets, seed)
        return function

    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        return self._seeded(name, buckets, stream.below(2**self._seed_bits))

    @abstractmethod
    def _seeded(self, name: str, buckets: int, seed: int) -> HashFunction:
        """The function under the hash's own seed."""


def own_seed(seed: int, bits: int) -> int:
    return seed if 0 <= seed < 2**bits else SeedStream(seed).below(2**bits)


def is_builtin(family: HashFamily) -> bool:
    """Whether it is ours, and no subclass. Then equal families draw the same functions."""
    return type(family).__module__ == "unihash.families" and isinstance(family, BuiltinFamily)


def has_independent_bits(family: HashFamily) -> bool:
    """Whether any bits of `family.draw(2**64, seed)` may stand in for a draw of fewer buckets."""
    return isinstance(family, FullHashFamily) and type(family).draw is BuiltinFamily.draw


def scaled_bound(buckets: int, before: float = 0.0, hashes: int = 2**64) -> float:
    """The chance that two independent uniform hashes share a bucket, plus `before`.

    It is 1/buckets if that divides `hashes`. Otherwise `larger` buckets get one more than the rest.
    `before` is the chance that an earlier step has made the two hashes equal.
    """
    buckets = check_buckets(buckets)
    each, larger = divmod(hashes, buckets)
    return min(1.0, (buckets * each**2 + larger * (2 * each + 1)) / hashes**2 + before)
