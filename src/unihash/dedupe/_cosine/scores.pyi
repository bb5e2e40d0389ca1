from typing import final

from unihash._base.arrays import Floats, Ints
from unihash.dedupe._cosine.vectors import Vectors

@final
class Scorer:
    def __new__(cls, vectors: Vectors) -> Scorer: ...
    def cosines(self, first: Ints, second: Ints) -> Floats: ...
