from typing import Any

import numpy as np
from numpy.typing import NDArray

def write_numbers(numbers: NDArray[np.uint64]) -> NDArray[np.uint8]: ...
def write_lists(
    members: NDArray[np.uint32], starts: NDArray[Any]
) -> tuple[NDArray[np.uint8], NDArray[np.int64]]: ...
def read_lists(code: NDArray[np.uint8], cuts: list[int], below: int) -> NDArray[np.uint32]: ...
