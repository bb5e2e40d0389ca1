from collections.abc import Iterable
from typing import final

from unihash._hashing.tabulated import TabulatedFunction

@final
class MatrixFunction(TabulatedFunction):
    def __init__(self, name: str, buckets: int, columns: Iterable[int]) -> None: ...
