from collections.abc import Iterator
from typing import Any

from unihash.tables._store import Store
from unihash.tables._walk import ITEMS as ITEMS
from unihash.tables._walk import KEYS as KEYS

# Table types the methods of a mapping, so that they stay generic.
class CompiledMapping(Store):
    def _store_all(self, items: Any) -> None: ...

def pairs_of(mapping: Any, keys: list[Any]) -> Iterator[tuple[Any, Any]]: ...
