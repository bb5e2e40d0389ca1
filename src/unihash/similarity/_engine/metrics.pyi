from typing import final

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
class Cosine(Metric): ...

@final
class Euclidean(Metric): ...
