"""The options of a table and of its scheme, and the sizes that follow from them."""

from collections.abc import Callable

import attrs

from unihash._base.limits import MAX_TABLE_KEYS, check_memory
from unihash._hashing.family import rounded_buckets
from unihash.families import HashFamily
from unihash.tables._dict.scheme import Scheme
from unihash.tables._growth import MAX_SLOTS, buckets_for

_BYTES_PER_ENTRY = 28
_BYTES_PER_SLOT = 12
_ALWAYS_FITS = 2**20


@attrs.frozen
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


@attrs.frozen
class TableConfig:
    spec: SchemeSpec
    family: HashFamily
    seed: int
    max_load: float

    def size_for(self, capacity: int) -> tuple[int, int]:
        """The buckets for `capacity` keys, and the keys that so many buckets can hold."""
        spec = self.spec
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
