from typing import final

from unihash._base.seeds import SeedStream
from unihash._hashing.function import HashFunction

@final
class DotProductFunction(HashFunction):
    def __init__(self, name: str, buckets: int, prime: int, stream: SeedStream) -> None: ...
