from collections.abc import Iterable
from typing import SupportsIndex

import numpy as np
from numpy.typing import NDArray

def storable_array(numbers: Iterable[SupportsIndex], name: str) -> NDArray[np.int64]: ...
