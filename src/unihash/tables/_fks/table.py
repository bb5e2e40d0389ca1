"""FKSTable: its options and its load factors."""

from typing import TypeVar

from unihash._base.exports import exported
from unihash.tables._dict.config import SchemeSpec
from unihash.tables._dict.dict_table import DictTable
from unihash.tables._fks.boxed import FKS

K = TypeVar("K")
V = TypeVar("V")

_SPEC = SchemeSpec(FKS, default_load=0.5, greatest_load=2.0, has_second_level=True)


@exported()
class FKSTable(DictTable[K, V]):
    """A dict-like table that uses two-level (FKS) perfect hashing, in linear space.

    A lookup takes at most two probes while `stats().overflow` is 0. An insert that collides
    rebuilds only its own bucket, in expected amortised constant time.

    `max_load` is 0.5 by default, and at most 2. See `Table` for the arguments.
    """

    @staticmethod
    def _spec() -> SchemeSpec:
        return _SPEC
