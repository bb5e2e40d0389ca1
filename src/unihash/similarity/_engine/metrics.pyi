from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self, disjoint_base

@disjoint_base
class Metric:
    def __new__(cls, limit: float) -> Self: ...
    @property
    def limit(self) -> float: ...

@final
class Hamming(Metric): ...

@final
class Disagreement(Metric): ...

@final
class NegatedJaccard(Metric):
    def __new__(cls, limit: float, hashes: NDArray[np.uint64]) -> Self: ...

@final
class Cosine(Metric): ...

@final
class Euclidean(Metric): ...
