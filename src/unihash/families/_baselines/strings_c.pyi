from typing import final

from unihash._hashing.function import HashFunction

@final
class FNV1aFunction(HashFunction): ...

@final
class JenkinsFunction(HashFunction): ...

@final
class Murmur3Function(HashFunction):
    def __init__(self, name: str, buckets: int, seed: int) -> None: ...

@final
class PearsonFunction(HashFunction):
    def __init__(self, name: str, buckets: int, permutation: bytes) -> None: ...

@final
class StringHashFunction(HashFunction):
    def __init__(self, name: str, buckets: int, base: int) -> None: ...

@final
class DEKFunction(HashFunction): ...

@final
class DJB2Function(HashFunction): ...

@final
class JavaStringFunction(HashFunction): ...

@final
class SipHashFunction(HashFunction):
    def __init__(self, name: str, buckets: int, key: int) -> None: ...
