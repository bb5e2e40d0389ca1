"""Near-duplicate records, on one machine and on Dask."""

from unihash.dedupe._dask import find_duplicates_dask
from unihash.dedupe._find import find_duplicates
from unihash.dedupe._result import Duplicates

__all__ = ["Duplicates", "find_duplicates", "find_duplicates_dask"]
