from typing import final

from unihash._hashing.function import HashFunction

@final
class DivisionFunction(HashFunction): ...

@final
class BuiltinFunction(HashFunction): ...

@final
class OctetFunction(HashFunction):
    def __init__(self, name: str, buckets: int, takes_last: bool) -> None: ...

@final
class ScaledFunction(HashFunction):
    def __init__(self, name: str, buckets: int, universe: int) -> None: ...

@final
class FibonacciFunction(HashFunction): ...
