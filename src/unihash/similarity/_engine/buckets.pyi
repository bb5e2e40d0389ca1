from typing import final

import numpy as np
from numpy.typing import NDArray

from unihash.similarity._engine.band_layout import BandLayout
from unihash.similarity._engine.coarse import CoarseVectors
from unihash.similarity._engine.rows import Rows

@final
class Buckets:
    coarse: CoarseVectors | None
    def __new__(cls, layout: BandLayout, size: int) -> Buckets: ...
    def probed_by(self, layout: BandLayout) -> Buckets: ...
    @property
    def largest(self) -> int: ...
    @property
    def nbytes(self) -> int: ...
    def fill(
        self, rows: Rows, slots: NDArray[np.int64]
    ) -> list[tuple[NDArray[np.int64], NDArray[np.int64]]]: ...
    def keys(self, queries: Rows, start: int, stop: int) -> NDArray[np.int64]: ...
