from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

@final
class Arena:
    def __new__(cls, records: NDArray[np.uint8] | None = None) -> Self: ...
    def as_array(self) -> NDArray[np.uint8]: ...
