import numpy as np
from numpy.typing import NDArray

def place_level(
    words: NDArray[np.uint64], depth: int, parts: int, part_buckets: int
) -> tuple[NDArray[np.uint8], NDArray[np.uint8], NDArray[np.uint64]]: ...
