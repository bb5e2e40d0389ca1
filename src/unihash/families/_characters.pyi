from typing import final

from unihash.families._function import HashFunction

@final
class StringHashFunction(HashFunction):
    def __init__(self, name: str, buckets: int, base: int) -> None: ...

@final
class DEKFunction(HashFunction): ...
