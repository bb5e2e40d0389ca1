"""Tables: mappings whose keys are placed by a hash family and a collision scheme."""

from unihash.tables._chaining.table import ChainingTable
from unihash.tables._cuckoo.table import CuckooTable
from unihash.tables._fks.table import FKSTable
from unihash.tables._hopscotch.table import HopscotchTable
from unihash.tables._linear.table import LinearProbingTable
from unihash.tables._stats import TableStats
from unihash.tables._table import Table

# The one list of the object tables, in the order in which reports show them. The top-level names,
# the experiments, the indexes, the tests and the benchmarks all follow from it.
__all__ = [  # noqa: RUF022
    "Table",
    "TableStats",
    "ChainingTable",
    "CuckooTable",
    "HopscotchTable",
    "FKSTable",
    "LinearProbingTable",
]
