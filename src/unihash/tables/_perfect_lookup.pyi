from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from unihash.families import HashFunction
from unihash.tables._perfect_layout import Layout

MOST_LEVELS: int
SAMPLE_EVERY: int

def limit_vectors(widest: int) -> None: ...

@disjoint_base
class PerfectLookup:
    @property
    def _layout(self) -> Layout: ...
    def _adopt(self, function: HashFunction, layout: Layout) -> None: ...
    def __len__(self) -> int: ...
    def __call__(self, key: Any) -> int: ...
    def many(self, keys: Iterable[Any]) -> NDArray[np.uint64]: ...
