import numpy as np
from numpy.typing import NDArray

from unihash.dedupe._ranges import Ints

def repeated(keys: NDArray[np.uint64]) -> tuple[Ints, Ints]: ...
