"""The HashFamily interface, and the checks of a family that a user passes."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._hashing.function import BrokenFamilyError


@exported()
class HashFamily(ABC):
    """A set of hash functions, of which a seed picks one. A subclass needs only `draw`."""

    __slots__ = ()

    @property
    def _is_fixed_and_wide(self) -> bool:
        """Whether it ignores the seed, but has bits to spare for a second choice of bucket."""
        return False

    @abstractmethod
    def draw(self, buckets: int, seed: int | None = None) -> Callable[[Any], int]:
        """A function from keys to `range(buckets)`, the same one for the same seed.

        `buckets` is from 1 to 2**64, and `seed=None` draws from the operating system. The function
        raises `TypeError` or `ValueError` for a key outside the family's domain.
        """

    def collision_bound(self, buckets: int) -> float | None:
        """A proven bound on the share of the members under which two given keys collide."""
        return None

    def round_buckets(self, at_least: int) -> int:
        """The number of buckets, no less than `at_least`, that suits this family."""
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
        return check_int("its answer", answer, at_least, max(4 * at_least, 2**20))
    except (TypeError, ValueError) as error:
        name = type(family).__name__
        raise BrokenFamilyError(f"{name}.round_buckets({at_least}): {error}") from None
