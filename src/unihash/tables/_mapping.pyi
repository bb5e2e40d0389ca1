from collections.abc import Iterator
from typing import Any

from unihash.tables._store import Store

# Table types the methods of a mapping, so that they stay generic.
class CompiledMapping(Store):
    def _store_all(self, items: Any) -> None: ...

def pairs_of(mapping: Any, keys: list[Any]) -> Iterator[tuple[Any, Any]]: ...
