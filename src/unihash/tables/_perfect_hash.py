"""MinimalPerfectHash: n keys onto range(n), by hash, displace and compress."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._checks import check_int, check_memory, show
from unihash.families import ByValue, HashFamily, HashFunction
from unihash.families._described import describe_family, restore_family
from unihash.families._family import check_family_argument
from unihash.families._function import as_batch
from unihash.families._seeds import resolve_seed
from unihash.families._whole_words import MAX_DRAWS, draw_words
from unihash.storage._saveable import Saveable
from unihash.storage._state import State
from unihash.tables._perfect_layout import MAX_KEYS, Layout, SharedWordError
from unihash.tables._perfect_lookup import PerfectLookup

_BUILD_BYTES = 26  # a key: itself, its word, the copy that is sorted, and the pilots and slots


class MinimalPerfectHash(Saveable, PerfectLookup):
    """A function that gives each of n distinct keys its own number in `range(n)`.

    It takes about 2.3 bits a key, because the keys are not stored. So `h(key)` gives some number in
    that range for any other key too; `PerfectMap` rejects those. With no keys it raises KeyError.

    `keys` is an array of ints or any collection of at most 2**32 - 1 keys that `family` takes; the
    default is `ByValue()`. Building takes linear time, and a lookup constant time, in expectation.
    A ValueError names a key that is repeated, or two that the family cannot separate.
    """

    __module__ = "unihash"
    __slots__ = ("__weakref__", "_draws", "_family", "_int_keys", "_seed")
    _kind = "MinimalPerfectHash"

    def __init__(
        self, keys: Iterable[Any], *, family: HashFamily | None = None, seed: int | None = 0
    ) -> None:
        family, seed = check_family_argument(family, ByValue()), resolve_seed(seed)
        batch = _checked_batch(keys)
        draws, function, layout = _build(batch, family, seed)
        self._adopt(function, layout)
        self._family, self._seed, self._draws = family, seed, draws
        self._int_keys = not isinstance(batch, list) or all(type(key) is int for key in batch)

    @property
    def family(self) -> HashFamily:
        """The family that reads the keys."""
        return self._family

    @property
    def seed(self) -> int:
        """With the same family and keys, in any order, it gives the same function."""
        return self._seed

    @property
    def nbytes(self) -> int:
        """The size of its arrays. The family's function comes on top, and is never saved."""
        return self._layout.nbytes

    @property
    def bits_per_key(self) -> float:
        """`nbytes` in bits over the number of keys; 0.0 with no keys."""
        return 8 * self.nbytes / len(self) if len(self) else 0.0

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self):,} keys, {self.bits_per_key:.2f} bits each>"

    def _state(self) -> dict[str, Any]:
        return {
            "family": describe_family(self._family, int_keys=self._int_keys),
            "seed": self._seed,
            "draws": self._draws,
            "int_keys": self._int_keys,
            **self._layout.state(),
        }

    def _restore(self, state: State) -> None:
        family, seed = restore_family(state), state.field("seed", int)
        draws = state.integer("draws", 1, MAX_DRAWS)
        self._adopt(draw_words(family, seed, draws), Layout.restore(state))
        self._family, self._seed, self._draws = family, seed, draws
        self._int_keys = state.field("int_keys", bool)


def _checked_batch(keys: Any) -> list[Any] | NDArray[Any]:
    """Checks the size before a range or a strided array is expanded, and again afterwards."""
    if hasattr(keys, "__len__"):
        _check_size(len(keys))
    batch = as_batch(keys)
    _check_size(len(batch))
    return batch


def _check_size(count: int) -> None:
    check_int("the number of keys", count, 0, MAX_KEYS)
    check_memory(f"a perfect hash of {count:,} keys", _BUILD_BYTES * count)


def _build(
    keys: list[Any] | NDArray[Any], family: HashFamily, seed: int
) -> tuple[int, HashFunction, Layout]:
    """Joins one more draw of the family to the words each time that two keys share one."""
    draws = 1
    while True:
        function = draw_words(family, seed, draws)
        words = function.many(keys)
        try:
            return draws, function, Layout.build(words)
        except SharedWordError as error:
            pair = np.flatnonzero(words == error.args[0])[:2]
        first, second = (keys[i] if isinstance(keys, list) else int(keys[i]) for i in pair)
        if first is second or first == second:
            raise ValueError(f"the key {show(first)} is repeated")
        last_resort = draw_words(family, seed, MAX_DRAWS)
        if draws == MAX_DRAWS or last_resort(first) == last_resort(second):
            raise ValueError(
                f"{type(family).__name__} cannot separate the keys {show(first)} and {show(second)}"
            )
        draws += 1
