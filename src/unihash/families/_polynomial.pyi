from typing import final

from unihash.families._function import HashFunction
from unihash.families._seeds import SeedStream

@final
class PolynomialFunction(HashFunction):
    def __init__(self, name: str, buckets: int, stream: SeedStream) -> None: ...
