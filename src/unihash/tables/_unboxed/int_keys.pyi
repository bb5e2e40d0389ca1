from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from unihash.tables._unboxed.batches import UnboxedBatches

class IntKeyed(UnboxedBatches):
    def __iter__(self) -> Iterator[int]: ...
    def popitem(self) -> tuple[int, int]: ...
    def to_arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
