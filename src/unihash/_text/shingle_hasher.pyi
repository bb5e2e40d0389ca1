from typing import final

from typing_extensions import Self, disjoint_base

from unihash._text.shingler import Shingler
from unihash.families import HashFunction

MAX_SHINGLE_SIZE: int

@disjoint_base
class Sink: ...

@final
class ShingleHasher:
    def __new__(cls, function: HashFunction, salt: int, shingler: Shingler) -> Self: ...
    def hash_feature(self, feature: object) -> int: ...
