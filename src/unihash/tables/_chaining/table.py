"""ChainingTable: its options and its load factors."""

from typing import TypeVar

from unihash._base.exports import exported
from unihash.tables._chaining.boxed import Chaining
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable

K = TypeVar("K")
V = TypeVar("V")

_SPEC = SchemeSpec(lambda seed: Chaining(), default_load=1.0, greatest_load=64.0)


@exported()
class ChainingTable(DictTable[K, V]):
    """A dict-like table that uses separate chaining: each bucket is a linked list of keys.

    With n keys, the expected length of a key's chain is at most 1 + n times the family's collision
    bound, which is 1 + load for a bound of 1/buckets.

    `max_load` is 1 by default, and at most 64. See `Table` for the arguments.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC

    @staticmethod
    def _expected_probes(load: float) -> float:
        return 1 + load / 2
