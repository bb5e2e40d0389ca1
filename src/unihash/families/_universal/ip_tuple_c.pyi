from collections.abc import Sequence
from typing import final

from unihash._base.seeds import SeedStream
from unihash._hashing.function import HashFunction

@final
class AddressFunction(HashFunction):
    def __init__(
        self,
        name: str,
        buckets: int,
        prime: int,
        coefficients: Sequence[int],
        length_weight: int | None,
        stream: SeedStream | None,
    ) -> None: ...
