"""BloomFilter: a set that keeps no keys, and may answer yes for one that it was never given."""

import math
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from unihash._base.buffer import aligned_zeros
from unihash._base.checks import check_count, check_real
from unihash._base.exports import exported
from unihash._base.limits import check_memory
from unihash._base.seeds import resolve_seed
from unihash._bloom.bloom_filter_c import BloomBits
from unihash._bloom.sizing import LANES, MAX_SEGMENTS, shape_for
from unihash._hashing.family import check_family_argument
from unihash._hashing.full_hashes import MAX_DRAWS, draw_full_hash
from unihash._storage.families import describe_family, restore_family, same_family
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash.families import ByValue, HashFamily

_Self = TypeVar("_Self", bound="BloomFilter")

_MAX_CAPACITY = 2**48
_SHARED_WORDS = 0.01  # the share of the error rate that is left to keys with the same word


@exported()
class BloomFilter(Saveable, BloomBits):
    """A blocked Bloom filter: a compact set with false positives, but no false negatives.

    At an error rate of 1% it takes about 10 bits per key. The false-positive rate assumes a fully
    random hash function, and grows once the filter holds more than `capacity` keys.

    `a | b` is the filter of the keys of both, and `a & b` holds at least the keys that they share.
    The two filters must have the same capacity, error rate, family and seed.

    Args:
        capacity: The number of distinct keys to size the filter for.
        error_rate: The highest probability that a key which was never added is reported.
        family: The family that hashes the keys. None means `ByValue()`. A key that it does not
            accept cannot be added, and is reported as absent.
        seed: Selects the family's hash function. With None, it comes from the operating system.
    """

    __slots__ = ("__weakref__", "_capacity", "_draws", "_error_rate", "_family", "_seed")
    _kind = "BloomFilter"

    def __init__(
        self,
        capacity: int | float,
        error_rate: float = 0.01,
        *,
        family: HashFamily | None = None,
        seed: int | None = 0,
    ) -> None:
        capacity = check_count("capacity", capacity, _MAX_CAPACITY)
        error_rate = check_real("error_rate", error_rate, 0, 1, "()")
        family, seed = check_family_argument(family, ByValue()), resolve_seed(seed)
        draws = _draws_for(family, max(capacity, 1), error_rate)
        shape = shape_for(capacity, error_rate)
        check_memory(f"a filter of capacity {capacity:,}", 8 * math.prod(shape))
        self._start(aligned_zeros(shape, np.uint64), capacity, error_rate, family, seed, draws)
        self._int_keys = True

    def _start(
        self,
        words: NDArray[np.uint64],
        capacity: int,
        error_rate: float,
        family: HashFamily,
        seed: int,
        draws: int,
    ) -> None:
        self._adopt(draw_full_hash(family, seed, draws), words)
        self._capacity, self._error_rate = capacity, error_rate
        self._family, self._seed, self._draws = family, seed, draws

    @property
    def capacity(self) -> int:
        """The number of distinct keys up to which `error_rate` is met."""
        return self._capacity

    @property
    def error_rate(self) -> float:
        """The false-positive rate that the filter was sized for."""
        return self._error_rate

    @property
    def family(self) -> HashFamily:
        """The family that hashes the keys."""
        return self._family

    @property
    def seed(self) -> int:
        """The seed that selected the hash function."""
        return self._seed

    @property
    def nbytes(self) -> int:
        """The size of the bit array in bytes, which never changes."""
        return self._words.nbytes

    def estimated_size(self) -> float:
        """Estimates the number of distinct keys from the fraction of bits that are set.

        The estimate is `inf` once all bits are set, and too high after `&`.
        """
        filled = self._count_ones() / (8 * self.nbytes)
        if filled == 1:
            return math.inf
        return abs(math.log1p(-filled) / math.log1p(-1 / (64 * self._words.shape[1])))

    def copy(self: _Self) -> _Self:
        """Returns a writable copy, even if this filter is memory-mapped."""
        words = aligned_zeros(self._words.shape, np.uint64)
        words[...] = self._words
        twin = type(self).__new__(type(self))
        twin._start(words, self._capacity, self._error_rate, self._family, self._seed, self._draws)
        twin._int_keys = self._int_keys
        if hasattr(self, "__dict__"):
            vars(twin).update(vars(self))
        return twin

    __copy__ = copy

    def __or__(self: _Self, other: "BloomFilter") -> _Self:
        return self.copy().__ior__(other) if isinstance(other, BloomFilter) else NotImplemented

    def __and__(self: _Self, other: "BloomFilter") -> _Self:
        return self.copy().__iand__(other) if isinstance(other, BloomFilter) else NotImplemented

    def __ior__(self: _Self, other: "BloomFilter") -> _Self:
        if not isinstance(other, BloomFilter):
            return NotImplemented
        self._check_alike(other)
        self._include(other._words)
        self._int_keys &= other._int_keys
        return self

    def __iand__(self: _Self, other: "BloomFilter") -> _Self:
        if not isinstance(other, BloomFilter):
            return NotImplemented
        self._check_alike(other)
        self._restrict(other._words)
        return self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BloomFilter):
            return NotImplemented
        return not self._difference(other) and np.array_equal(self._words, other._words)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self.nbytes

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} for {self._capacity:,} keys "
            f"at an error rate of {self._error_rate:g}, {self.nbytes:,} bytes>"
        )

    def _difference(self, other: "BloomFilter") -> str | None:
        """What keeps the bits of the two from meaning the same."""
        if not same_family(self._family, other._family):
            return f"family: {self._family!r} and {other._family!r}"
        if self._seed != other._seed:
            return f"seed: {self._seed} and {other._seed}"
        mine, theirs = (
            (f._capacity, f._error_rate, f._words.shape, f._draws) for f in (self, other)
        )
        return None if mine == theirs else f"shape: {self!r} and {other!r}"

    def _check_alike(self, other: "BloomFilter") -> None:
        if difference := self._difference(other):
            raise ValueError(f"the filters cannot be merged, since they differ in {difference}")

    def _saved_state(self) -> dict[str, Any]:
        return {
            "capacity": self._capacity,
            "error_rate": self._error_rate,
            "family": describe_family(self._family, int_keys=self._int_keys),
            "seed": self._seed,
            "draws": self._draws,
            "int_keys": self._int_keys,
            "words": self._words,
        }

    def _restore(self, state: State) -> None:
        words = state.array("words", np.uint64, None, None, None)
        segments, blocks, lanes = words.shape
        state.require(
            1 <= segments <= MAX_SEGMENTS and blocks and lanes in LANES, "its shape is impossible"
        )
        self._start(
            words,
            state.integer("capacity", 0, _MAX_CAPACITY),
            state.real("error_rate", 0, 1, "()"),
            restore_family(state),
            state.field("seed", int),
            state.integer("draws", 1, MAX_DRAWS),
        )
        self._int_keys = state.field("int_keys", bool)


def _draws_for(family: HashFamily, capacity: int, error_rate: float) -> int:
    """How many functions it takes so that a key seldom shares an added key's 64-bit hash."""
    allowed = _SHARED_WORDS * error_rate / capacity
    if allowed < 2**-64:
        raise ValueError(
            f"error_rate must be at least {capacity * 2**-64 / _SHARED_WORDS:.1e} for a capacity "
            f"of {capacity:,}, since keys are hashed to 64 bits"
        )
    bound = family.collision_bound(2**64)
    if bound is None or not 0 < bound < 2**-31:
        bound = 2**-31  # what the weakest functions in common use give
    return math.ceil(math.log(allowed) / math.log(bound))
