from typing import final

from unihash._hashing.function import HashFunction

@final
class StringHashFunction(HashFunction):
    def __init__(self, name: str, buckets: int, base: int) -> None: ...

@final
class DEKFunction(HashFunction): ...
