"""SwissTable: its options and its load factors."""

from typing import TypeVar

from unihash._base.exports import exported
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable
from unihash.tables._swiss.boxed import Swiss

K = TypeVar("K")
V = TypeVar("V")

_SPEC = SchemeSpec(lambda seed: Swiss(), default_load=0.875, bucket_size=16)


@exported()
class SwissTable(DictTable[K, V]):
    """A dict whose buckets are groups of 16 slots, which SIMD searches at once by control bytes.

    A probe is one group, and most lookups take one. `max_load` is 0.875 by default. For the other
    options see `Table`.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC
