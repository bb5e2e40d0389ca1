"""The built-in tables by name, as `unihash.tables` lists them."""

from typing import Any

from unihash import IntTable, StrTable, tables
from unihash.tables import Table

OBJECT_TABLES: dict[str, type[Table[Any, Any]]] = {
    name: kind
    for name, kind in vars(tables).items()
    if name.endswith("Table") and kind is not Table
}
TABLES = OBJECT_TABLES | {"IntTable": IntTable, "StrTable": StrTable}
