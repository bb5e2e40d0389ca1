"""The five tables: each scheme's options, loads and promise."""

from functools import cache
from typing import TypeVar

from unihash._checks import check_int, show
from unihash.families import HashFamily
from unihash.tables._plan import Shape
from unihash.tables._scheme_table import SchemeTable
from unihash.tables._schemes._chaining import Chaining
from unihash.tables._schemes._cuckoo import Cuckoo
from unihash.tables._schemes._fks import FKS
from unihash.tables._schemes._hopscotch import Hopscotch
from unihash.tables._schemes._linear import LinearProbing
from unihash.tables._table import Items

K = TypeVar("K")
V = TypeVar("V")

_CHAINING = Shape(lambda seed: Chaining(), default_load=1.0, greatest_load=64.0)
_LINEAR = Shape(lambda seed: LinearProbing(), default_load=0.5)
_FKS = Shape(FKS, default_load=0.5, greatest_load=2.0, has_second_level=True)


class ChainingTable(SchemeTable[K, V]):
    """A dict in which each bucket is a chain of keys.

    With any universal family, the expected length of a key's chain is at most 1 + load.
    `max_load` is 1 by default, and at most 64. For the other options see `Table`.
    """

    @staticmethod
    def _shape() -> Shape:
        return _CHAINING


class LinearProbingTable(SchemeTable[K, V]):
    """A dict in which a key takes the first free slot from its home on.

    With tabulation a hit takes about (1 + 1 / (1 - load)) / 2 probes. Mere universality is not
    enough for that. `max_load` is 0.5 by default. For the other options see `Table`.
    """

    @staticmethod
    def _shape() -> Shape:
        return _LINEAR


class FKSTable(SchemeTable[K, V]):
    """A dict on two-level perfect hashing: two probes at worst, in linear space.

    An insert that collides rebuilds its own bucket, in expected amortised constant time.
    `max_load` is 0.5 by default, and at most 2. For the other options see `Table`.
    """

    @staticmethod
    def _shape() -> Shape:
        return _FKS


class CuckooTable(SchemeTable[K, V]):
    """A dict in which a lookup reads `choices` buckets and the stash, and nothing else.

    choices: the buckets that a key may lie in, from 2 to 8.
    bucket_size: the keys in a bucket, from 1 to 16.
    stash: places for keys that fit nowhere else, up to 64.
    split: gives each choice a table of its own. With `bucket_size=1, stash=0` that is the textbook.

    `max_load` is 0.8 by default, and 0.4 for two choices with buckets of one. For the other options
    see `Table`.
    """

    def __init__(
        self,
        items: Items[K, V] = (),
        /,
        *,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        max_load: float | None = None,
        choices: int = 2,
        bucket_size: int = 4,
        stash: int = 4,
        split: bool = False,
    ) -> None:
        shape = self._shape(choices, bucket_size, stash, split)
        self._set_up(shape, family, seed, capacity, max_load)
        self._store_all(items)

    @staticmethod
    def _shape(
        choices: int = 2, bucket_size: int = 4, stash: int = 4, split: bool = False
    ) -> Shape:
        if split not in (True, False):
            raise TypeError(f"split must be True or False, not {show(split)}")
        return _cuckoo_shape(
            check_int("choices", choices, 2, 8),
            check_int("bucket_size", bucket_size, 1, 16),
            check_int("stash", stash, 0, 64),
            bool(split),
        )


@cache
def _cuckoo_shape(choices: int, bucket_size: int, stash: int, split: bool) -> Shape:
    return Shape(
        lambda seed: Cuckoo(choices, bucket_size, stash, split),
        default_load=0.4 if choices * bucket_size == 2 else 0.8,
        choices=choices,
        parts=choices if split else 1,
        bucket_size=bucket_size,
        options={"choices": choices, "bucket_size": bucket_size, "stash": stash, "split": split},
    )


class HopscotchTable(SchemeTable[K, V]):
    """A dict in which a key lies within a neighbourhood of its home, where a bitmap finds it.

    neighborhood: the slots from its home on in which a key may lie, from 1 to 64.

    `max_load` is 0.75 by default, 0.5 for a neighbourhood under 32, and 0.25 for one under 16. For
    the other options see `Table`.
    """

    def __init__(
        self,
        items: Items[K, V] = (),
        /,
        *,
        family: HashFamily | None = None,
        seed: int | None = None,
        capacity: int = 0,
        max_load: float | None = None,
        neighborhood: int = 32,
    ) -> None:
        self._set_up(self._shape(neighborhood), family, seed, capacity, max_load)
        self._store_all(items)

    @staticmethod
    def _shape(neighborhood: int = 32) -> Shape:
        return _hopscotch_shape(check_int("neighborhood", neighborhood, 1, 64))


@cache
def _hopscotch_shape(neighborhood: int) -> Shape:
    return Shape(
        lambda seed: Hopscotch(neighborhood),
        default_load=0.75 if neighborhood >= 32 else 0.5 if neighborhood >= 16 else 0.25,
        options={"neighborhood": neighborhood},
    )
