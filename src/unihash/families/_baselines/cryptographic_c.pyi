from typing import final

from unihash._hashing.function import HashFunction

@final
class DigestFunction(HashFunction):
    def __init__(self, name: str, buckets: int, salted: object, prime_seed: int) -> None: ...
