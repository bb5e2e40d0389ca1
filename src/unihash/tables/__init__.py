"""Tables: mappings whose keys are placed by a hash family and a collision scheme."""

from unihash.tables._stats import TableStats
from unihash.tables._table import Table

__all__ = ["Table", "TableStats"]
