"""Tables: mappings whose keys are placed by a hash family and a collision scheme."""

from unihash.tables._stats import TableStats
from unihash.tables._table import Table
from unihash.tables._tables import (
    ChainingTable,
    CuckooTable,
    FKSTable,
    HopscotchTable,
    LinearProbingTable,
)

__all__ = [
    "ChainingTable",
    "CuckooTable",
    "FKSTable",
    "HopscotchTable",
    "LinearProbingTable",
    "Table",
    "TableStats",
]
