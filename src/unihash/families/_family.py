"""The HashFamily interface, and what the built-in families share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from unihash._checks import check_int, show
from unihash.families._function import BrokenFamilyError, HashFunction, check_buckets
from unihash.families._seeds import SeedStream, resolve_seed


class HashFamily(ABC):
    """A set of hash functions, of which a seed picks one. A subclass needs only `draw`."""

    __slots__ = ()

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


class BuiltinFamily(HashFamily):
    """A family of compiled functions, which pickle as their family, size and seed."""

    __slots__ = ()

    def draw(self, buckets: int, seed: int | None = None) -> HashFunction:
        """The member onto `range(buckets)` that `seed` picks; None draws from the OS."""
        buckets, seed = check_buckets(buckets), resolve_seed(seed)
        function = self._member(type(self).__name__, buckets, SeedStream(seed))
        function._recipe = BuiltinFamily.draw, (self, buckets, seed)
        return function

    @abstractmethod
    def _member(self, name: str, buckets: int, stream: SeedStream) -> HashFunction:
        """The function whose parameters come next in `stream`."""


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


def scaled_bound(buckets: int, before: float = 0.0) -> float:
    """The chance that two independent uniform words scale to one bucket, plus `before`.

    It is 1/buckets for a power of two. Otherwise `larger` buckets get one word more than the rest.
    `before` is the chance that an earlier step has made the two words the same.
    """
    buckets = check_buckets(buckets)
    each, larger = divmod(2**64, buckets)
    return min(1.0, (buckets * each**2 + larger * (2 * each + 1)) / 2**128 + before)
