import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints

GRAM: int
WORD: int
NUMERIC: int

def features_of(
    texts: list[str], coded_columns: list[int]
) -> tuple[Ints, NDArray[np.uint64], Ints, NDArray[np.uint8]]: ...
