import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints

def components(count: int, first: Ints, second: Ints) -> Ints: ...
def survivors(count: int, first: Ints, second: Ints) -> NDArray[np.bool_]: ...
