from typing import final

import numpy as np
from numpy.typing import NDArray

from unihash.dedupe._ranges import Floats, Ints
from unihash.dedupe._vectors import Vectors

@final
class Scorer:
    def __new__(cls, vectors: Vectors) -> Scorer: ...
    def cosines(self, first: Ints, second: Ints) -> Floats: ...

def jaccards(starts: Ints, words: NDArray[np.uint64], first: Ints, second: Ints) -> Floats: ...
