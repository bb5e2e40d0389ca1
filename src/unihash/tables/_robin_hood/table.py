"""RobinHoodTable: its options and its load factors."""

from typing import TypeVar

from unihash._base.exports import exported
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable
from unihash.tables._linear.table import LinearProbingTable
from unihash.tables._robin_hood.boxed import RobinHood

K = TypeVar("K")
V = TypeVar("V")

_SPEC = SchemeSpec(lambda seed: RobinHood(), default_load=0.75)


@exported()
class RobinHoodTable(DictTable[K, V]):
    """A dict on linear probing in which a key that is far from home displaces one that is near.

    A hit takes the mean probes of `LinearProbingTable`, but the longest is far shorter, and so are
    misses. `max_load` is 0.75 by default. For the other options see `Table`.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC

    _expected_probes = staticmethod(LinearProbingTable._expected_probes)
