from collections.abc import Iterable
from typing import final

from typing_extensions import disjoint_base

from unihash.families._function import HashFunction
from unihash.families._seeds import SeedStream

@disjoint_base
class TabulatedFunction(HashFunction):
    def __init__(self, name: str, buckets: int, stream: SeedStream) -> None: ...

@final
class MatrixFunction(TabulatedFunction):
    def __init__(self, name: str, buckets: int, columns: Iterable[int]) -> None: ...
