from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from unihash._text.tally import TallySink

@final
class ColumnSink(TallySink):
    def __init__(self, columns: int, signs: bool) -> None: ...
    def locate(self, hash: int) -> tuple[int, int]: ...
    def result(self) -> tuple[NDArray[np.int64], NDArray[Any], NDArray[np.float64]]: ...
