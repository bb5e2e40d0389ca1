from typing import final

from unihash.tables._schemes._scheme import Scheme

@final
class FKS(Scheme):
    def __new__(cls, seed: int) -> FKS: ...
