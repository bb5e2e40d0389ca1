from typing import Any

import numpy as np
from numpy.typing import NDArray

def band_hashes(values: NDArray[Any], bands: int, rows: int) -> NDArray[np.uint32]: ...
