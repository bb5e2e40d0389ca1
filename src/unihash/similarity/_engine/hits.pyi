from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

NO_HIT: int

def check_hits(count: int) -> None: ...

@final
class Job:
    def abandon(self) -> None: ...

@disjoint_base
class Collector: ...

@final
class Hits(Collector):
    def __new__(
        cls, job: Job, groups: int, limit: float, nearest_first: bool, most: int | None
    ) -> Hits: ...
    def __bool__(self) -> bool: ...
    def to_arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]: ...

@final
class NearestHits(Collector):
    def __new__(cls, groups: int, limit: float, k: int) -> NearestHits: ...
    def to_arrays(self) -> tuple[NDArray[np.int64], NDArray[np.float64]]: ...

@final
class Components(Collector):
    def __new__(cls, slots: int, limit: float) -> Components: ...
    def roots(self) -> NDArray[np.int64]: ...
