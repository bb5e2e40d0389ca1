from typing import final

from unihash._hashing.function import HashFunction

MOST_COEFFICIENTS: int

@final
class CarterWegmanFunction(HashFunction):
    def __init__(self, name: str, buckets: int, *coefficients: int) -> None: ...
