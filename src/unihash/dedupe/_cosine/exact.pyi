from typing import final

from unihash._base.arrays import Floats, Ints
from unihash.dedupe._cosine.vectors import Vectors

@final
class PrefixIndex:
    def __new__(cls, vectors: Vectors, texts: Ints, threshold: float) -> PrefixIndex: ...
    def probe(
        self, start: int, stop: int, earlier_only: bool
    ) -> tuple[int, Ints, Ints, Floats]: ...

@final
class Scorer:
    def __new__(cls, vectors: Vectors) -> Scorer: ...
    def cosines(self, first: Ints, second: Ints) -> Floats: ...
