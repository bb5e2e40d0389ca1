from typing import Any

from unihash.tables._dict.core import DictCore
from unihash.tables._dict.iteration import ITEMS as ITEMS
from unihash.tables._dict.iteration import KEYS as KEYS

# Table types the methods of a mapping, so that they stay generic.
class CompiledMapping(DictCore):
    def _store_all(self, items: Any) -> None: ...

def bypass_init(table_class: type[CompiledMapping]) -> None: ...
