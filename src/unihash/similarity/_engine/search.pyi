from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from unihash.similarity._engine.buckets import Buckets
from unihash.similarity._engine.chains import Chains
from unihash.similarity._engine.hits import Collector, Job
from unihash.similarity._engine.metrics import Metric
from unihash.similarity._engine.rows import Rows

@final
class Search:
    def __new__(
        cls, job: Job, metric: Metric, stored: Rows, queries: Rows | None, found: Collector
    ) -> Search: ...
    @property
    def queries(self) -> Rows: ...
    @property
    def candidates(self) -> int: ...
    @property
    def stale(self) -> int: ...
    def probe(self, buckets: Buckets, first: int, runs: NDArray[np.int64]) -> list[int]: ...
    def join(
        self,
        buckets: Buckets,
        band: int,
        flip: int,
        runs: NDArray[np.int64],
        others: NDArray[np.int64],
    ) -> None: ...
    def follow(self, chains: Chains, stop: int) -> None: ...
    def scan(
        self, start: int, stop: int, chosen: list[int] | None = None, everything: bool = False
    ) -> None: ...
    def sift(
        self,
        first: int,
        start: int,
        products: NDArray[Any],
        query_floors: NDArray[np.float64],
        stored_floors: NDArray[np.float64],
    ) -> None: ...
