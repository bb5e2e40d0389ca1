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
    """A dict-like table that uses Robin Hood hashing, a variant of linear probing.

    A key that is far from its home bucket displaces one that is nearer to its own. A successful
    lookup takes as many probes on average as in `LinearProbingTable`, but the longest lookups and
    the unsuccessful ones are much shorter.

    `max_load` is 0.75 by default. See `Table` for the arguments.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC

    _expected_probes = staticmethod(LinearProbingTable._expected_probes)
