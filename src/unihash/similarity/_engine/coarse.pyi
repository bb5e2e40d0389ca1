from typing import final

import numpy as np
from numpy.typing import NDArray

from unihash.similarity._engine.rows import Rows

@final
class CoarseVectors:
    def __new__(cls, rows: Rows, start: int, stop: int) -> CoarseVectors: ...
    @property
    def levels(self) -> NDArray[np.uint8]: ...
