from typing import final

from unihash._base.seeds import SeedStream
from unihash._hashing.function import StringFunction

@final
class PolynomialFunction(StringFunction):
    def __init__(self, name: str, buckets: int, stream: SeedStream) -> None: ...
