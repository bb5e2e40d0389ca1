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
    """A dict in which each bucket is a chain of keys.

    With any universal family, the expected length of a key's chain is at most 1 + load.
    `max_load` is 1 by default, and at most 64. For the other options see `Table`.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC

    @staticmethod
    def _expected_probes(load: float) -> float:
        return 1 + load / 2
