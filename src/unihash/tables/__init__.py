"""Tables: mappings whose keys are placed by a hash family and a collision scheme."""

import typing as _typing

# isort: off
from unihash.tables._table import Table as Table
from unihash.tables._stats import TableStats as TableStats

# The one list of the object tables, in the order in which reports show them. The top-level names,
# the experiments, the indexes, the tests and the benchmarks all follow from it.
from unihash.tables._chaining.table import ChainingTable as ChainingTable
from unihash.tables._cuckoo.table import CuckooTable as CuckooTable
from unihash.tables._hopscotch.table import HopscotchTable as HopscotchTable
from unihash.tables._fks.table import FKSTable as FKSTable
from unihash.tables._linear.table import LinearProbingTable as LinearProbingTable
from unihash.tables._robin_hood.table import RobinHoodTable as RobinHoodTable
from unihash.tables._swiss.table import SwissTable as SwissTable

if not _typing.TYPE_CHECKING:  # a type checker reads the imports
    __all__ = [name for name in list(globals()) if not name.startswith("_")]
