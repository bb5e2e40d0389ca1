"""LinearProbingTable: its options and its load factors."""

from typing import TypeVar

from unihash._base.exports import exported
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable
from unihash.tables._linear.boxed import LinearProbing

K = TypeVar("K")
V = TypeVar("V")

_SPEC = SchemeSpec(lambda seed: LinearProbing(), default_load=0.5)


@exported()
class LinearProbingTable(DictTable[K, V]):
    """A dict-like table that uses linear probing, with deletion that leaves no tombstones.

    With tabulation hashing, as in the default family, a successful lookup takes about
    (1 + 1 / (1 - load)) / 2 probes. A family that is only universal does not guarantee that.

    `max_load` is 0.5 by default. See `Table` for the arguments.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC

    @staticmethod
    def _expected_probes(load: float) -> float:
        return (1 + 1 / (1 - load)) / 2 if load < 1 else float("inf")
