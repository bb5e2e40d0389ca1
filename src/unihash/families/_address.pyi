from collections.abc import Sequence
from typing import final

from unihash.families._function import HashFunction
from unihash.families._seeds import SeedStream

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
