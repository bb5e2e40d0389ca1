from typing_extensions import disjoint_base

from unihash.tables._dict.key_hasher import TableOptions

@disjoint_base
class DictCore:
    @property
    def _table_options(self) -> TableOptions: ...
    @property
    def _rehashes(self) -> int: ...
