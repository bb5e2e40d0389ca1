"""The built-in tables by name, as `unihash.tables` lists them."""

from typing import Any

from unihash import IntTable, StrTable, tables
from unihash.tables import Table

OBJECT_TABLES: dict[str, type[Table[Any, Any]]] = {
    name: getattr(tables, name) for name in tables.__all__ if name not in ("Table", "TableStats")
}
TABLES = OBJECT_TABLES | {"IntTable": IntTable, "StrTable": StrTable}
