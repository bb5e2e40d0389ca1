"""Conformance checks for your own families and tables. They need no test framework."""

from unihash.testing._family import check_family
from unihash.testing._table import check_table

__all__ = ["check_family", "check_table"]
