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
    """A dict in which a key takes the first free slot from its home on.

    With tabulation a hit takes about (1 + 1 / (1 - load)) / 2 probes. Mere universality is not
    enough for that. `max_load` is 0.5 by default. For the other options see `Table`.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC

    @staticmethod
    def _expected_probes(load: float) -> float:
        return (1 + 1 / (1 - load)) / 2 if load < 1 else float("inf")
