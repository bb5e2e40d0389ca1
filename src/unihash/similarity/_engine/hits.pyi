from typing import final

import numpy as np
from numpy.typing import NDArray

def check_hits(count: int) -> None: ...

@final
class Hits:
    def __new__(cls, groups: int, nearest_first: bool, limit: int | None = None) -> Hits: ...
    def to_arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]: ...
