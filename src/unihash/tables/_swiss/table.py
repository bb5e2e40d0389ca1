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
    """A dict-like Swiss table: SIMD compares the control bytes of a group of 16 slots at once.

    One probe reads one group, and most lookups take a single probe.

    `max_load` is 0.875 by default. See `Table` for the arguments.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC
