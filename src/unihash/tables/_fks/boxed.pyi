from typing import final

from unihash.tables._dict.scheme import Scheme

@final
class FKS(Scheme):
    def __new__(cls, seed: int) -> FKS: ...
