from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from unihash._text.shingle_hasher import Sink

@disjoint_base
class TallySink(Sink):
    def __init__(self, keeps_totals: bool = True) -> None: ...
    def result(self) -> tuple[NDArray[np.int64], NDArray[Any], NDArray[np.float64]]: ...
