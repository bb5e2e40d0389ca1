from typing import Any

import numpy as np
from numpy.typing import NDArray

def band_codes(values: NDArray[Any], bands: int, rows: int) -> NDArray[np.uint32]: ...
