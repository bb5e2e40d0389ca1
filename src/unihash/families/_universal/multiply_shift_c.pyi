from typing import final

from unihash._hashing.function import HashFunction

@final
class MultiplyShiftFunction(HashFunction):
    def __init__(self, name: str, buckets: int, multiplier: int) -> None: ...
