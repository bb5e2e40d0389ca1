"""The HashFamily interface, and the checks of a family that a user passes."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._hashing.errors import BrokenFamilyError


@exported()
class HashFamily(ABC):
    """A set of hash functions, from which a seed selects one.

    To write your own family, subclass this and define `draw`. The other methods are optional.
    """

    __slots__ = ()

    @property
    def _is_fixed_and_wide(self) -> bool:
        """Whether it ignores the seed, but has bits to spare for a second choice of bucket."""
        return False

    @abstractmethod
    def draw(self, buckets: int, seed: int | None = None) -> Callable[[Any], int]:
        """Returns a hash function from keys to `range(buckets)`.

        The function raises `TypeError` or `ValueError` for a key that the family does not accept.

        Args:
            buckets: The number of buckets, from 1 to 2**64.
            seed: The same seed always selects the same function. With None, a random seed comes
                from the operating system.
        """

    def collision_bound(self, buckets: int) -> float | None:
        """Returns a proven upper bound on the collision probability, or None if there is none.

        It is the probability, over the random choice of the function, that two given distinct keys
        fall into the same bucket. The built-in families' proofs assume uniformly random parameters;
        `draw` generates those from the seed with SplitMix64.
        """
        return None

    def round_buckets(self, at_least: int) -> int:
        """Returns the number of buckets that a table should use, which is at least `at_least`."""
        return at_least


def check_family_argument(family: object, default: HashFamily) -> HashFamily:
    """The `family=` argument of a container, with `default` for None."""
    if family is None:
        return default
    if isinstance(family, HashFamily):
        return family
    if isinstance(family, type) and issubclass(family, HashFamily):
        raise TypeError(f"family must be an instance: write {family.__name__}()")
    raise TypeError(f"family must be a HashFamily, not {show(family)}")


def rounded_buckets(family: HashFamily, at_least: int) -> int:
    """`family.round_buckets(at_least)`, checked so that no answer can exhaust memory."""
    answer = family.round_buckets(at_least)
    try:
        return check_int("the result", answer, at_least, max(4 * at_least, 2**20))
    except (TypeError, ValueError) as error:
        name = type(family).__name__
        raise BrokenFamilyError(f"{name}.round_buckets({at_least}): {error}") from None
