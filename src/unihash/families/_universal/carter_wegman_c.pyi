from typing import final

from unihash._hashing.function import HashFunction

@final
class CarterWegmanFunction(HashFunction):
    def __init__(self, name: str, buckets: int, a: int, b: int) -> None: ...
