from typing import final

import numpy as np
from numpy.typing import NDArray

from unihash.similarity._engine.buckets import Buckets
from unihash.similarity._engine.hits import Hits
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import Rows

@final
class Search:
    def __new__(
        cls, metric: Metric, stored: Rows, queries: Rows | None, limit: int | None = None
    ) -> Search: ...
    @property
    def hits(self) -> Hits: ...
    @property
    def candidates(self) -> int: ...
    @property
    def stale(self) -> int: ...
    def probe(self, buckets: Buckets, first: int, runs: NDArray[np.int64]) -> None: ...
    def join(
        self, buckets: Buckets, band: int, runs: NDArray[np.int64], others: NDArray[np.int64]
    ) -> None: ...
    def scan(self, start: int, stop: int) -> None: ...
