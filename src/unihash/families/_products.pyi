from typing import final

from unihash.families._function import HashFunction
from unihash.families._seeds import SeedStream

@final
class MultiplyShiftFunction(HashFunction):
    def __init__(self, name: str, buckets: int, multiplier: int) -> None: ...

@final
class CarterWegmanFunction(HashFunction):
    def __init__(self, name: str, buckets: int, a: int, b: int) -> None: ...

@final
class DotProductFunction(HashFunction):
    def __init__(self, name: str, buckets: int, prime: int, stream: SeedStream) -> None: ...
