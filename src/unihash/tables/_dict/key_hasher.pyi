from typing import final

from unihash.families import HashFamily
from unihash.tables._dict.config import TableConfig

@final
class TableOptions:
    @property
    def config(self) -> TableConfig: ...
    @property
    def family(self) -> HashFamily: ...
    @property
    def seed(self) -> int: ...

@final
class KeyHasher: ...
