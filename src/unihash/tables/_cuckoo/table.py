"""CuckooTable: its options and its load factors."""

from functools import cache
from typing import TypeVar

from unihash._base.checks import check_int, show
from unihash._base.exports import exported
from unihash.families import HashFamily
from unihash.tables._cuckoo.boxed import Cuckoo
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable
from unihash.tables._table import Items

K = TypeVar("K")
V = TypeVar("V")


@cache
def _cuckoo_spec(choices: int, bucket_size: int, stash: int, split: bool) -> SchemeSpec:
    return SchemeSpec(
        lambda seed: Cuckoo(choices, bucket_size, stash, split),
        default_load=0.4 if choices * bucket_size == 2 else 0.8,
        choices=choices,
        parts=choices if split else 1,
        bucket_size=bucket_size,
        options={"choices": choices, "bucket_size": bucket_size, "stash": stash, "split": split},
    )


@exported()
class CuckooTable(DictTable[K, V]):
    """A dict-like table that uses cuckoo hashing: a lookup reads `choices` buckets and the stash.

    That worst case holds while `stats().overflow` is 0. `max_load` is 0.8 by default, or 0.4 with
    `choices=2, bucket_size=1`. See `Table` for the arguments that all tables share.

    Args:
        choices: The number of candidate buckets for each key, from 2 to 8.
        bucket_size: The number of slots in a bucket, from 1 to 16.
        stash: The number of extra slots for keys that fit in none of their buckets, from 0 to 64.
        split: Whether each choice has its own array of buckets. Together with
            `bucket_size=1, stash=0`, this is textbook cuckoo hashing.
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
        spec = self._spec(choices, bucket_size, stash, split)
        self._set_up(spec, family, seed, capacity, max_load)
        self._store_all(items)

    @staticmethod
    def _spec(
        choices: int = 2, bucket_size: int = 4, stash: int = 4, split: bool = False
    ) -> SchemeSpec:
        if split not in (True, False):
            raise TypeError(f"split must be True or False, not {show(split)}")
        return _cuckoo_spec(
            check_int("choices", choices, 2, 8),
            check_int("bucket_size", bucket_size, 1, 16),
            check_int("stash", stash, 0, 64),
            bool(split),
        )
