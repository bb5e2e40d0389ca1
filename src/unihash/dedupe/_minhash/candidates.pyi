import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Floats, Ints

def repeated(keys: NDArray[np.uint64]) -> tuple[Ints, Ints]: ...
def jaccards(starts: Ints, words: NDArray[np.uint64], first: Ints, second: Ints) -> Floats: ...
