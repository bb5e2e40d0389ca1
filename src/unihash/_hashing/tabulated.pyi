from typing_extensions import disjoint_base

from unihash._base.seeds import SeedStream
from unihash._hashing.function import HashFunction

@disjoint_base
class TabulatedFunction(HashFunction):
    def __init__(self, name: str, buckets: int, stream: SeedStream) -> None: ...
