"""The options of a table and of its scheme, and the sizes that follow from them."""

from collections.abc import Callable
from functools import lru_cache

import attrs

from unihash._base.limits import MAX_TABLE_KEYS, check_memory
from unihash._hashing.builtin import is_builtin
from unihash._hashing.family import rounded_buckets
from unihash.families import HashFamily
from unihash.tables._dict.scheme import Scheme
from unihash.tables._growth import MAX_SLOTS, buckets_for

_BYTES_PER_ENTRY = 28
_BYTES_PER_SLOT = 12
_ALWAYS_FITS = 2**20
_COMMON_CAPACITY = 2**12  # up to which working out a size would show beside storing the keys


@attrs.frozen(eq=False)
class SchemeSpec:
    """A scheme with its options, and what a table must know to size it and to hash for it."""

    new_scheme: Callable[[int], Scheme]  # from a seed
    default_load: float
    greatest_load: float = 1.0
    choices: int = 1  # the functions onto buckets
    parts: int = 1  # the equal parts of the buckets, of which a function ranges over one
    bucket_size: int = 1
    has_second_level: bool = False  # whether it needs one more function, onto a large range
    options: dict[str, int] = attrs.Factory(dict)  # the table's own keywords


@attrs.define(eq=False)
class TableConfig:
    """All of a table's options but its seed. Tables on a built-in family share one."""

    spec: SchemeSpec
    family: HashFamily
    max_load: float
    is_shared: bool = False
    blank_index: object = None  # of those tables while they are empty, made on first need
    least_buckets: int = 0  # for a trace: the first size, which the family does not round

    def size_for(self, capacity: int) -> tuple[int, int]:
        """The buckets for `capacity` keys, and the keys that so many buckets can hold."""
        is_common = self.is_shared and capacity <= _COMMON_CAPACITY
        return _remembered_size(self, capacity) if is_common else self._size_for(capacity)

    def _size_for(self, capacity: int) -> tuple[int, int]:
        spec = self.spec
        if 0 < capacity <= (room := int(self.least_buckets * spec.bucket_size * self.max_load)):
            return self.least_buckets, room
        width = spec.parts * spec.bucket_size
        buckets = spec.parts * buckets_for(self.family, capacity, self.max_load, width)
        slots = buckets * spec.bucket_size
        if slots > _ALWAYS_FITS:
            nbytes = capacity * _BYTES_PER_ENTRY + slots * _BYTES_PER_SLOT
            check_memory(f"a table with a capacity of {capacity:,}", nbytes)
        return buckets, min(max(capacity, int(slots * self.max_load)), MAX_TABLE_KEYS)

    def ranges(self, buckets: int) -> list[int]:
        """The number of buckets of each function that the scheme needs."""
        ranges = [buckets // self.spec.parts] * self.spec.choices
        if self.spec.has_second_level:
            ranges.append(min(rounded_buckets(self.family, 2**31), MAX_SLOTS))
        return ranges


def config_for(spec: SchemeSpec, family: HashFamily, max_load: float) -> TableConfig:
    if is_builtin(family):
        return _shared_config(spec, family, max_load)
    return TableConfig(spec, family, max_load)


@lru_cache(maxsize=64)
def _shared_config(spec: SchemeSpec, family: HashFamily, max_load: float) -> TableConfig:
    return TableConfig(spec, family, max_load, is_shared=True)


_remembered_size = lru_cache(maxsize=256)(TableConfig._size_for)
