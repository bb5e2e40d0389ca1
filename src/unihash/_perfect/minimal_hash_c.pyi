from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from unihash._perfect.levels import Levels
from unihash.families import HashFunction

MOST_LEVELS: int
SAMPLE_EVERY: int

@disjoint_base
class PerfectLookup:
    @property
    def _levels(self) -> Levels: ...
    def _adopt(self, function: HashFunction, arrays: Levels) -> None: ...
    def __len__(self) -> int: ...
    def __call__(self, key: Any) -> int: ...
    def many(self, keys: Iterable[Any]) -> NDArray[np.uint64]: ...
