from typing import final

from typing_extensions import Self, disjoint_base

from unihash.families import HashFunction
from unihash.text._shingler import Shingler

MAX_SHINGLE_SIZE: int

@disjoint_base
class Sink: ...

@final
class Hasher:
    def __new__(cls, function: HashFunction, salt: int, shingler: Shingler) -> Self: ...
    def hash_feature(self, feature: object) -> int: ...
