from typing import final

from unihash._base.seeds import SeedStream
from unihash._hashing.function import HashFunction

@final
class PolynomialFunction(HashFunction):
    def __init__(self, name: str, buckets: int, stream: SeedStream) -> None: ...
