from typing import Any

import numpy as np
from numpy.typing import NDArray

from unihash._base.arrays import Ints

def components(count: int, first: Ints, second: Ints) -> Ints: ...
def survivors(count: int, first: Ints, second: Ints) -> NDArray[np.bool_]: ...
def groups_of(roots: NDArray[np.int64], members: NDArray[Any]) -> list[list[Any]]: ...
