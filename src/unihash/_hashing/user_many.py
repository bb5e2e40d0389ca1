"""The `many` method of a user's function, whose answers are checked before they index anything."""

import contextlib
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from unihash._base.checks import show
from unihash._hashing.errors import BrokenFamilyError

# A key is outside the domain, or `many` was written for another container.
_REFUSALS = (TypeError, ValueError, OverflowError, AttributeError)


class CheckedMany:
    """Calls `many` on keys that are all 64-bit ints, all str or all bytes.

    A `many` that disagrees with `one` would lose keys silently. The usual cause is an int that
    overflows or changes its sign in NumPy, so the least and the greatest int so far are compared.
    """

    def __init__(
        self, name: str, buckets: int, many: Callable[[Any], Any], one: Callable[[Any], int]
    ) -> None:
        self._name, self._buckets, self._many, self._one = name, buckets, many, one
        self._least, self._greatest = 2**64, -(2**64)
        self._needs_lists = False

    def __call__(self, keys: NDArray[Any] | list[Any]) -> NDArray[np.uint64] | None:
        """The buckets, or None if the keys have to be hashed one by one."""
        if isinstance(keys, list):
            kinds = set(map(type, keys))
            if kinds == {int} and min(keys) >= -(2**63) and max(keys) < 2**63:
                keys = np.array(keys, np.int64)
            elif kinds not in ({str}, {bytes}):
                return None
        try:
            answer = self._many(list(_objects(keys)) if self._needs_lists else keys.copy())
        except _REFUSALS:
            return None
        buckets = self._checked(answer, len(keys))
        for row in self._rows_to_compare(keys):
            [key] = _objects(keys[row : row + 1])
            if (expected := self._one(key)) == int(buckets[row]):
                continue
            self._least, self._greatest = 2**64, -(2**64)
            if not self._needs_lists and self._agrees_on_a_list(key, expected):
                self._needs_lists = True  # it loops over them, and NumPy's scalars overflow
                return self(keys)
            self._refuse(f"{buckets[row]} for the key {show(key)}, but a single call {expected}")
        return buckets

    def _rows_to_compare(self, keys: NDArray[Any] | list[Any]) -> list[int]:
        if isinstance(keys, list):
            return [0]
        least, greatest = int(keys.min()), int(keys.max())
        if self._least <= least and greatest <= self._greatest:
            return []
        self._least, self._greatest = min(least, self._least), max(greatest, self._greatest)
        return [int(keys.argmin()), int(keys.argmax())]

    def _agrees_on_a_list(self, key: object, bucket: int) -> bool:
        with contextlib.suppress(*_REFUSALS):
            return list(self._many([key])) == [bucket]
        return False

    def _checked(self, answer: Any, count: int) -> NDArray[np.uint64]:
        # NumPy would round a list of large and small ints to floats.
        buckets = np.array(answer, object if isinstance(answer, list | tuple) else None)
        if buckets.shape != (count,):
            self._refuse(f"a {type(answer).__name__} of shape {buckets.shape} for {count:,} keys")
        if buckets.dtype.kind not in "iu" and not all(
            buckets.dtype == object and isinstance(each, int | np.integer) for each in buckets
        ):
            self._refuse(f"{buckets.dtype} values such as {show(buckets[0])}, and not ints")
        for bucket in int(buckets.min()), int(buckets.max()):
            if not 0 <= bucket < self._buckets:
                self._refuse(f"{show(bucket)}, which is not in range({self._buckets})")
        is_word = buckets.dtype == np.int64
        return buckets.view(np.uint64) if is_word else buckets.astype(np.uint64, copy=False)

    def _refuse(self, what: str) -> NoReturn:
        raise BrokenFamilyError(f"in many(), a function of {self._name} returned {what}")


def _objects(keys: NDArray[Any] | list[Any]) -> list[Any]:
    return keys if isinstance(keys, list) else keys.tolist()
