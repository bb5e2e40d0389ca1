from typing import final

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints
from unihash.dedupe._fields.vectors import FieldVectors

@final
class NeighborSearch:
    def __new__(
        cls, vectors: FieldVectors, start: int, stop: int, budget: int
    ) -> NeighborSearch: ...
    def nearest(
        self, records: Ints, count: int
    ) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
