from typing import final

from typing_extensions import Self, disjoint_base

from unihash._base.seeds import SeedStream
from unihash._hashing.function import HashFunction

@disjoint_base
class TabulatedFunction(HashFunction):
    def __init__(self, name: str, buckets: int, stream: SeedStream) -> None: ...

@final
class MixedFunction(HashFunction):
    def __new__(cls, name: str, buckets: int, stream: SeedStream) -> Self: ...
    def __init__(self, name: str, buckets: int, stream: SeedStream) -> None: ...
