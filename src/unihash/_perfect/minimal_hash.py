"""MinimalPerfectHash: n keys onto range(n), by hash, displace and compress."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash._base.limits import check_memory
from unihash._base.seeds import resolve_seed
from unihash._hashing.family import check_family_argument
from unihash._hashing.full_hashes import MAX_DRAWS, draw_full_hash
from unihash._inputs.column import Column, read_column
from unihash._perfect.levels import MAX_KEYS, Levels, SharedWordError
from unihash._perfect.minimal_hash_c import PerfectLookup
from unihash._storage.families import describe_family, restore_family
from unihash._storage.saveable import Saveable
from unihash._storage.state import State
from unihash.families import ByValue, HashFamily, HashFunction

_BUILD_BYTES = 26  # a key: itself, its word, the copy that is sorted, and the pilots and slots


@exported()
class MinimalPerfectHash(Saveable, PerfectLookup):
    """A minimal perfect hash function, which maps n distinct keys one-to-one onto `range(n)`.

    Call it as `h(key)`. It does not store the keys, and takes about 2.3 bits per key from 100,000
    keys up. So it also returns some number in `range(n)` for a key that it was not built from; use
    `PerfectMap` to reject those. If it was built from no keys, every lookup raises `KeyError`.
    Building takes expected linear time, and a lookup expected constant time.

    Args:
        keys: A collection of at most 2**32 - 1 distinct keys.
        family: The family that hashes the keys to 64 bits. None means `ByValue()`.
        seed: Selects the family's hash function. With None, it comes from the operating system.

    Raises:
        ValueError: A key is repeated, or the family cannot separate two keys. The message names
            them.
    """

    __slots__ = ("__weakref__", "_draws", "_family", "_int_keys", "_seed")
    _kind = "MinimalPerfectHash"

    def __init__(
        self, keys: Iterable[Any], *, family: HashFamily | None = None, seed: int | None = 0
    ) -> None:
        family, seed = check_family_argument(family, ByValue()), resolve_seed(seed)
        batch = _checked_batch(keys)
        draws, function, arrays = _build(batch, family, seed)
        self._adopt(function, arrays)
        self._family, self._seed, self._draws = family, seed, draws
        self._int_keys = batch.has_only_ints

    @property
    def family(self) -> HashFamily:
        """The family that hashes the keys."""
        return self._family

    @property
    def seed(self) -> int:
        """The seed. The same seed, family and keys, in any order, give the same function."""
        return self._seed

    @property
    def nbytes(self) -> int:
        """The size of its arrays in bytes, without the family's hash function."""
        return self._levels.nbytes

    @property
    def bits_per_key(self) -> float:
        """The size of its arrays in bits, divided by the number of keys; 0.0 with no keys."""
        return 8 * self.nbytes / len(self) if len(self) else 0.0

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + self.nbytes

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,} keys, {self.bits_per_key:.2f} bits each>"

    def _saved_state(self) -> dict[str, Any]:
        return {
            "family": describe_family(self._family, int_keys=self._int_keys),
            "seed": self._seed,
            "draws": self._draws,
            "int_keys": self._int_keys,
            **self._levels.state(),
        }

    def _restore(self, state: State) -> None:
        family, seed = restore_family(state), state.field("seed", int)
        draws = state.integer("draws", 1, MAX_DRAWS)
        self._adopt(draw_full_hash(family, seed, draws), Levels.restore(state))
        self._family, self._seed, self._draws = family, seed, draws
        self._int_keys = state.field("int_keys", bool)


def _checked_batch(keys: Any) -> Column:
    """Checks the size before a range or a strided array is expanded, and again afterwards."""
    if hasattr(keys, "__len__"):
        _check_size(len(keys))
    batch = read_column(keys)
    _check_size(len(batch))
    return batch


def _check_size(count: int) -> None:
    check_int("the number of keys", count, 0, MAX_KEYS)
    check_memory(f"a perfect hash of {count:,} keys", _BUILD_BYTES * count)


def _build(keys: Column, family: HashFamily, seed: int) -> tuple[int, HashFunction, Levels]:
    """Joins one more draw of the family to the words each time that two keys share one."""
    draws = 1
    while True:
        function = draw_full_hash(family, seed, draws)
        words = function.many(keys)
        try:
            return draws, function, Levels.build(words)
        except SharedWordError as error:
            pair = np.flatnonzero(words == error.args[0])[:2]
        first, second = (keys[i] for i in pair)
        if first is second or first == second:
            raise ValueError(f"the key {show(first)} is repeated")
        last_resort = draw_full_hash(family, seed, MAX_DRAWS)
        if draws == MAX_DRAWS or last_resort(first) == last_resort(second):
            raise ValueError(
                f"{type(family).__name__} cannot separate the keys {show(first)} and {show(second)}"
            )
        draws += 1
