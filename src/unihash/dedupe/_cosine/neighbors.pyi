from typing import final

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash.dedupe._cosine.vectors import Vectors

SIZE: int

@final
class Sketches:
    def __new__(cls, vectors: Vectors) -> Sketches: ...
    def draw(self, start: int, stop: int) -> None: ...
    def order(self, columns: Ints, start: int, stop: int) -> NDArray[np.uint64]: ...
    def walk(
        self,
        walkers: NDArray[np.uint64],
        places: Ints,
        keys: NDArray[np.uint64],
        step: int,
        threshold: float,
    ) -> tuple[int, Ints]: ...
